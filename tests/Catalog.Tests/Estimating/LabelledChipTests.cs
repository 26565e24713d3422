using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;

namespace Catalog.Tests.Estimating;

/// <summary>
/// The networks were fitted to these chips, so this shows that the shipped weights still suit the code that reads bands and
/// makes features. It says nothing of other scenes: the benchmark <c>estimate validate</c> does.
/// </summary>
public class LabelledChipTests
{
    [Theory]
    [InlineData("blue green red nir swir16 swir22 cirrus", 9)]
    [InlineData("green red nir swir16", 12)]
    [InlineData("blue green red nir", 14)]
    public void The_shipped_networks_estimate_P_of_real_chips(string names, double mostError)
    {
        var allowed = names.Split(' ').Select(name => Enum.Parse<SpectralBand>(name, ignoreCase: true)).ToList();
        var labels = Directory.GetFiles(SharedData.PathOf("samples/labelled"), "*_label.tif");

        var results = Array.ConvertAll(labels, path => Judge(path, allowed));

        Assert.InRange(results.Average(result => result.Error), 0, mostError);
        Assert.InRange(results.Count(result => result.Confidence == EstimatedMask.Low), 0, 0.35 * results.Length);
    }

    private static (double Error, string Confidence) Judge(string labelPath, List<SpectralBand> allowed)
    {
        using var bands = SceneBands.Open([ImageFile.At(labelPath.Replace("_label", ""))], new());
        var network = CloudNetwork.For([.. allowed.Intersect(bands.Found)])!;
        var (image, grid, _) = MaskEstimator.Read(bands, network.Bands, new(), CancellationToken.None);
        var estimate = SpectralEstimate.Of(image, grid, network);
        var reference = MaskReader.Read(labelPath, "label.tif", "cloud=1-2,shadow=3,fill=255").Mask;
        return (Math.Abs(P(estimate.Mask) - P(reference)), estimate.Confidence);
    }

    private static double P(RunMask mask) => 100.0 * mask.Count(PixelClass.Cloud) / mask.ValidPixels;
}
