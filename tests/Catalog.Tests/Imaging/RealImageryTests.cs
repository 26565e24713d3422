using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Similarity;
using Catalog.Infrastructure.Imaging;
using Catalog.Testing;

namespace Catalog.Tests.Imaging;

/// <summary>The expected values come from an independent implementation in NumPy and SciPy, with Pillow's encoders.</summary>
public class RealImageryTests
{
    private static readonly string[] Measures =
        ["interpixel", "gbim", "npbm", "acutance", "noise", "saturation", "illumination", "dynamic_range", "mos"];

    [Theory]
    [InlineData("LT05_040028_B3.TIF", 80, 16,
        new[] { 3.40226, 1.10016, 0.687083, 2.99342, 393.644, 0, 84.4693, 83.1423, 1.68048 })]
    [InlineData("T36NXF_20221127T075159_PVI.jp2", 50, 16,
        new[] { 8.06792, 1.16531, 1.09844, 2.71224, 4.38593, 46.6102, 62.3146, 104.337, 1.2894 })]
    [InlineData("LC08_L2SP_008059_*_SR_B?.TIF", 100, 8,
        new[] { 15.0482, 1.14239, 0.536026, 19.2584, 451.773, 76.1746, 199.12, 107.05, 3.01441 })]
    public void Metrics_agree_with_the_reference(string files, int jpeg, int jpeg2000, double[] expected)
    {
        using var image = StagedImage.Open(Find(files), ImagingSettings.Default);
        var properties = image.Measure(null, default).ToProperties();

        Assert.All(Measures.Zip(expected), pair =>
            Assert.Equal(pair.Second, (double)properties[$"quality:{pair.First}"]!, pair.Second / 1000));
        Assert.InRange(Step(Codec.Jpeg, (int)properties["quality:jpeg_quality"]!) - Step(Codec.Jpeg, jpeg), -1, 1);
        Assert.InRange(Step(Codec.Jpeg2000, (int)properties["quality:jpeg2000_ratio"]!) - Step(Codec.Jpeg2000, jpeg2000), -1, 1);

        static int Step(Codec codec, int setting) => codec.Settings.ToList().IndexOf(setting);
    }

    [Theory]
    [InlineData("LC08_L2SP_008059_*_SR_B4.TIF", "LC08_L2SP_008059_*_SR_B2.TIF",
        new[] { 1822743, 1350.09, 3799, 33.72221, 1496.436, 0.9834903, 0.9890256, 0.9438432, 0.896475 })]
    [InlineData("T31TCJ_20240120T105341_PVI.jp2", "S2A_MSIL1C_20240120*-ql.jpg",
        new[] { 73.98485, 8.601445, 189, 29.43938, 12.34424, 0.6000304, 0.8764671, 0.2785447, 0.07461602 })]
    public void Comparisons_agree_with_the_reference(string referenceFile, string testFile, double[] expected)
    {
        using var reference = RasterImage.Open(Find(referenceFile), "reference", ImagingSettings.Default);
        using var test = RasterImage.Open(Find(testFile), "test", ImagingSettings.Default);

        Assert.All(Comparison.Of(reference, test).Scores().Zip(expected), pair =>
            Assert.Equal(pair.Second, pair.First.Score.Value!.Value, pair.Second * 1e-5));
    }

    private static ImageFile[] Find(string pattern) => Array.ConvertAll(
        Directory.GetFiles(SharedData.PathOf("data/imagery"), pattern, SearchOption.AllDirectories), ImageFile.At);
}
