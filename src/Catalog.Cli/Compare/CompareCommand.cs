using System.CommandLine;
using Catalog.Domain.Imaging.Similarity;
using Catalog.Infrastructure.Imaging;

namespace Catalog.Cli.Compare;

internal static class CompareCommand
{
    public static Command Create()
    {
        var reference = new Argument<string>("reference")
        {
            Description = "The true image: a file, or three band files joined by commas.",
        };
        var test = new Argument<string>("test") { Description = "The image to judge, of the same size." };
        var peak = new Option<double?>("--peak")
        {
            Description = "The greatest possible sample value, if not the one the files declare.",
        };
        var order = new Option<double>("--order")
        {
            Description = "The exponent of the Minkowski distance.",
            DefaultValueFactory = _ => Comparison.DefaultOrder,
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var image = new ImageOptions();

        var command = new Command("compare", "Compare an image with a reference: MSE, PSNR, SSIM, MS-SSIM, UQI, VIFp and others.")
        {
            reference, test, peak, order, image.Bands, image.Nodata, json,
        };
        command.SetAction(line =>
        {
            var settings = image.Read(line);
            using var a = RasterImage.Open(ImageOptions.Files(line.GetRequiredValue(reference)), "reference image", settings);
            using var b = RasterImage.Open(ImageOptions.Files(line.GetRequiredValue(test)), "test image", settings);
            var comparison = Comparison.Of(a, b, line.GetValue(peak), line.GetValue(order));
            Print(comparison, line.GetValue(json), line.InvocationConfiguration.Output);
        });
        return command;
    }

    private static void Print(Comparison comparison, bool asJson, TextWriter output)
    {
        if (asJson)
        {
            output.WriteJson(comparison.ToJson());
        }
        else
        {
            output.WriteScores([.. comparison.Scores(), ("peak", comparison.Peak)]);
        }
    }
}
