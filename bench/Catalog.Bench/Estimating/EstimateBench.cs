using System.CommandLine;
using System.Text.Json;
using Catalog.Bench.Imaging;
using Catalog.Domain.Estimating;
using Catalog.Domain.Providers;

namespace Catalog.Bench.Estimating;

internal static class EstimateBench
{
    private static readonly Option<string> Chips = new("--chips")
    {
        Description = "A folder of stacks, each X.tif with an X_label.tif. By default, samples/labelled of CATALOG_SHARED.",
    };

    private static readonly Option<string> Products = new("--products")
    {
        Description = "More scenes to judge, a folder for each: its band files, its provider's mask and its metadata.",
    };

    public static Command Create()
    {
        var output = new Option<string>("--output") { DefaultValueFactory = _ => "src/Catalog.Domain/Estimating/networks.json" };
        var train = new Command("train", "Fit the networks to all the chips, and write their weights.") { Chips, output };
        train.SetAction(line => Train(LoadChips(line), line.GetRequiredValue(output)));

        var each = new Option<bool>("--each") { Description = "Print every scene's result too." };
        var validate = new Command("validate", "Judge each scene by networks fitted without it.") { Chips, Products, each };
        validate.SetAction(line => CrossValidation.Run([.. LoadChips(line), .. LoadProducts(line)], line.GetValue(each)));

        return new("estimate", "Masks estimated from images: training, accuracy, speed and memory.")
        {
            train, validate, PictureAccuracy.Create(), EstimateSpeed.Create(),
        };
    }

    private static List<LabelledScene> LoadChips(ParseResult line)
    {
        var labels = Directory.GetFiles(line.GetValue(Chips) ?? ImagingBench.Shared("samples", "labelled"), "*_label.tif");
        return [.. labels.Order(StringComparer.Ordinal).Select(LabelledScene.OfChip)];
    }

    private static List<LabelledScene> LoadProducts(ParseResult line)
    {
        var products = line.GetValue(Products) is { } folder ? Directory.GetDirectories(folder) : [];
        return [.. products.Order(StringComparer.Ordinal).Select(LabelledScene.OfProduct)];
    }

    /// <summary>A line for each network, so that a retraining shows as a short diff.</summary>
    private static void Train(List<LabelledScene> scenes, string path)
    {
        var networks =
            from bands in CloudNetwork.BandSets
            let examples = scenes.Where(scene => scene.Has(bands)).SelectMany(scene => Examples.Of(scene, bands))
            let network = NetworkTrainer.Fit(bands, [.. examples])
            select JsonSerializer.Serialize(new
            {
                bands = bands.Select(band => band.CommonName()),
                hidden = network.Hidden,
                output = network.Output,
            });
        var names = JsonSerializer.Serialize(scenes.Select(scene => scene.Name));
        File.WriteAllText(path, $"{{\"trained_on\":{names},\n\"networks\":[\n{string.Join(",\n", networks)}\n]}}\n");
        Console.WriteLine($"Fitted {CloudNetwork.BandSets.Count} networks to {scenes.Count} scenes, and wrote {path}.");
    }
}
