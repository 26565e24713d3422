using System.Text.Json.Nodes;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class ImageMetricsTests
{
    [Fact]
    public void A_metric_that_throws_is_null_with_the_reason_and_the_others_are_kept()
    {
        var report = ImageMetrics.Measure(Scene(Draw(A)), new(), [new Broken(), Named("interpixel")]);

        var properties = report.ToProperties();
        Assert.Null(properties["quality:broken"]);
        Assert.Equal(
            "The metric broken failed. A worker's log has the cause.", (string?)properties["quality:reasons"]!["quality:broken"]);
        Assert.Equal(4.0930, (double)properties["quality:interpixel"]!, 1e-4);
    }

    [Fact]
    public void Excluding_clouds_changes_the_ground_metrics_but_never_data_loss()
    {
        // The cloud is smooth and holds a lost block; the mask has half the image's resolution.
        var image = Draw((x, y) => y < 128 ? A(x, y) : x / 8 == 5 && y / 8 == 20 ? 0 : 240 + x % 2);
        var clouds = RunMask.Create(128, 128, (_, y) => y < 64 ? PixelClass.Clear : PixelClass.Cloud);

        var ground = Measure(Scene(image, new() { ExcludeClouds = true }, clouds));

        Assert.Equal((double)Measure(Scene(Draw(256, 128, A)))["quality:interpixel"]!, (double)ground["quality:interpixel"]!);
        Assert.Equal(100.0 * 64 / 65536, (double)ground["quality:data_loss_percent"]!);
        Assert.Equal(0, (double)ground["quality:hole_percent"]!);

        static JsonObject Measure(ImageScene scene) =>
            ImageMetrics.Measure(scene, new(), [Named("interpixel"), Named("data_loss")]).ToProperties();
    }

    [Fact]
    public void An_estimated_mask_calls_bright_white_cloud_and_a_black_collar_fill()
    {
        // Columns: black collar, white, a black lake, orange sand, dark ground, nodata.
        int[] red = [2, 230, 0, 240, 50, -1], green = [0, 225, 0, 170, 60, 0], blue = [1, 235, 0, 110, 40, 0];

        var mask = CloudEstimate.Tuned.MaskOf(Draw(6, 1, (x, _) => red[x], (x, _) => green[x], (x, _) => blue[x]));

        Assert.Equal(
            [PixelClass.Fill, PixelClass.Cloud, PixelClass.Clear, PixelClass.Clear, PixelClass.Clear, PixelClass.Fill],
            Enumerable.Range(0, 6).Select(x => mask[x, 0]));
    }

    [Fact]
    public void A_large_image_is_estimated_on_a_coarser_grid_of_the_same_extent_where_specks_vanish()
    {
        var image = Draw(8192, 8, (x, y) => x < 2048 || (x % 4, y % 4) == (0, 0) ? 250 : 30);

        var (mask, grid) = CloudEstimate.Tuned.Of(image, new(8192, 8, GeoTransform.NorthUp(100, 900, 10), PixelMetres: 10));

        Assert.Equal(new(2048, 2, GeoTransform.NorthUp(100, 900, 40), PixelMetres: 40), grid);
        Assert.Equal(mask.ValidPixels / 4, mask.Count(PixelClass.Cloud));
    }

    [Fact]
    public void A_reduced_copy_averages_valid_pixels_and_keeps_the_extent()
    {
        var reduced = Reduction.Reduce(Draw(1200, 600, (x, y) => x < 300 || (x + y) % 4 == 0 ? -1 : y < 300 ? 100 : 200), 12);

        Assert.Equal((12, 6), (reduced.Width, reduced.Height));
        Assert.Equal([false, true], [reduced.IsValid(2, 0), reduced.IsValid(3, 0)]);
        Assert.Equal([100, 200], new int[] { reduced.At(11, 2, 0), reduced.At(11, 3, 0) });
    }

    private static IImageMetric Named(string name) => ImageMetrics.Optional.Single(metric => metric.Name == name);

    private static ImageScene Scene(Picture image, ImagingSettings? settings = null, RunMask? clouds = null) => new()
    {
        Image = image,
        Grid = new(image.Width, image.Height),
        Range = ValueRange.Bytes,
        Settings = settings ?? ImagingSettings.Default,
        Encoders = [],
        EncodePng = _ => [],
        ToLonLat = (x, y) => (x, y),
        Clouds = clouds,
    };

    private sealed class Broken : IImageMetric
    {
        public string Name => "broken";

        public IReadOnlyList<QualityProperty> Properties { get; } = [new("quality:broken", "number", "Never has a value.")];

        public void Measure(ImageScene scene, ImageReport report) => throw new InvalidOperationException("Out of luck.");
    }
}
