using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Infrastructure.Imaging;
using Catalog.Testing;
using Catalog.Tests.Support;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;
using static Catalog.Testing.TestImages;

namespace Catalog.Tests.Imaging;

public sealed class ImageReadingTests : IDisposable
{
    private static readonly (int, int) Square = (Side, Side);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x_B4.tif x_B3.tif x_B2.tif", "2 1 0")]
    [InlineData("B04.tif B03.tif B02.tif B08.tif", "3 1 0 2")]
    [InlineData("LT05_B3.TIF LT05_B2.TIF LT05_B1.TIF", "2 1 0")]
    [InlineData("red_1.tif green_1.tif blue_1.tif rededge_1.tif", "2 3 1 0")]
    [InlineData("LT05_sr_band3.tif LT05_sr_band2.tif LT05_sr_band1.tif", "2 1 0")]
    [InlineData("farm_LE07_B3.tif farm_LE07_B2.tif farm_LE07_B1.tif", "2 1 0")]
    [InlineData("c.tif a.tif b.tif", "0 1 2")]
    public void Band_files_are_put_in_order_by_their_names_or_else_taken_as_given(string redGreenBlue, string sentOrder)
    {
        Func<int, int, int>[] bands = [A, B, Inverse, (_, _) => 1];
        var paths = redGreenBlue.Split(' ').Zip(bands, (name, band) => _folder.Image(name, band)).ToList();

        AssertReads(Draw(A, B, Inverse), [.. sentOrder.Split(' ').Select(index => paths[index[0] - '0'])]);
    }

    [Fact]
    public void Deep_data_is_mapped_by_its_depth_its_product_or_the_settings()
    {
        AssertReads(Draw(A), [Deep("unknown.tif", 0, 65535)]);
        AssertReads(Draw(A), [Deep("twelve.tif", 0, 4095)]);
        AssertReads(Draw(A), [Deep("T33TWM_20230818T100031_B04.tif", 0, 4000)]);
        AssertReads(Draw(A), [Deep("LC08_L2SP_001070_20190114_20200830_02_T2_SR_B4.TIF", 7273, 21818)]);
        AssertReads(Draw(A), [Deep("own.tif", 1000, 2020)], new() { Range = new(1000, 2020) });

        string Deep(string name, int min, int max) =>
            _folder.Image<ushort>(name, Square, null, (x, y) => min + A(x, y) * (max - min) / 255);
    }

    [Fact]
    public void Nodata_comes_from_the_tag_the_alpha_band_the_settings_or_a_zero_collar_in_deep_data()
    {
        var expected = Draw((x, y) => x < 10 ? -1 : A(x, y));

        AssertReads(expected, [_folder.Image<byte>("tag.tif", Square, 255, (x, y) => x < 10 ? 255 : A(x, y))]);
        AssertReads(expected, [_folder.Image<short>("signed.tif", Square, -9999, (x, y) => x < 10 ? -9999 : A(x, y))]);
        AssertReads(expected, [_folder.Image("alpha.png", A, (x, _) => x < 10 ? 0 : 255)]);
        AssertReads(expected, [_folder.Image("untagged.tif", (x, y) => x < 10 ? 7 : A(x, y))], new() { Nodata = 7 });
        AssertReads(expected, [_folder.Image<ushort>("collar.tif", Square, null, (x, y) => x < 10 ? 0 : A(x, y) * 257)]);
    }

    [Fact]
    public void A_pixel_missing_in_one_band_is_missing_in_all() => AssertReads(
        Draw((x, y) => y == 9 ? -1 : A(x, y), (x, y) => y == 9 ? -1 : B(x, y), (x, y) => y == 9 ? -1 : A(x, y)),
        [_folder.Image<byte>("rgb.tif", Square, 0, A, (x, y) => y == 9 ? 0 : B(x, y), A)]);

    [Fact]
    public void Settings_choose_the_bands_of_a_stack() =>
        AssertReads(
            Draw(Inverse, B, A), [_folder.Image("stack.tif", (_, _) => 1, A, B, Inverse, A)], new() { Bands = [4, 3, 2] });

    [Fact]
    public void A_palette_is_read_as_its_colours()
    {
        using var image = Pictures.ToImage<Rgb24>(Draw(B, (_, _) => 9, (x, y) => 255 - B(x, y)));
        image.SaveAsPng(_folder.File("palette.png"), new() { ColorType = PngColorType.Palette });

        AssertReads(Draw(B, (_, _) => 9, (x, y) => 255 - B(x, y)), [_folder.File("palette.png")]);
    }

    [Fact]
    public void Files_that_do_not_make_one_image_are_refused_with_the_cause()
    {
        string a = _folder.Image("a.tif", A), small = _folder.Image<byte>("small.tif", (9, 9), null, A);
        var cut = _folder.File("cut.tif");
        File.WriteAllBytes(cut, File.ReadAllBytes(a)[..30_000]);

        Assert.Contains("there are 2", Refusal(a, a));
        Assert.Contains("small.tif is 9×9", Refusal(a, a, small));
        Assert.Contains("truncated", Refusal(cut));

        static string Refusal(params string[] paths) =>
            Assert.Throws<InputException>(
                () => StagedImage.Open(Array.ConvertAll(paths, ImageFile.At), ImagingSettings.Default)).Message;
    }

    [Fact]
    public void An_image_staged_on_disk_gives_the_same_report_as_one_in_memory()
    {
        ImageFile[] file =
            [ImageFile.At(_folder.Image<byte>("tall.tif", (203, 1100), 0, (x, y) => x + y == 600 ? 0 : A(x, y), B, Inverse))];
        var settings = new ImagingSettings { Metrics = ["data_loss", "blockiness", "interpixel", "jpeg"] };
        using StagedImage memory = StagedImage.Open(file, settings), disk = StagedImage.Open(file, settings, 0, default);

        ImageReport expected = memory.Measure(null, default), actual = disk.Measure(null, default);

        Assert.Equal(expected.ToProperties().ToJsonString(), actual.ToProperties().ToJsonString());
        Assert.Equal(expected.Assets.Select(asset => asset.Content), actual.Assets.Select(asset => asset.Content));
    }

    [Theory]
    [InlineData(1, 1, 77)]
    [InlineData(20, 3000, 77)]
    [InlineData(200, 200, 77)]
    [InlineData(200, 200, 0)]
    [InlineData(200, 200, 255)]
    public void Tiny_constant_and_empty_images_give_numbers_or_nulls_with_reasons(int width, int height, int level)
    {
        var path = _folder.Image<byte>("odd.tif", (width, height), 255, (_, _) => level);

        using var image = StagedImage.Open([ImageFile.At(path)], ImagingSettings.Default);
        var report = image.Measure(null, default);

        var properties = report.ToProperties();
        Assert.Empty(report.Failures);
        Assert.Equal(
            ImageMetrics.Properties.Select(property => property.Name).Order(),
            properties.Select(property => property.Key).Order());
        Assert.Equal(
            properties.Where(property => property.Value is null).Select(property => property.Key),
            properties["quality:reasons"]!.AsObject().Select(reason => reason.Key));
        Assert.Contains(report.Assets, asset => asset.Key == "thumbnail");
    }

    [Fact]
    public async Task A_JPEG_joined_from_strips_decodes_in_libjpeg_exactly_as_its_parts_do()
    {
        var encoder = ImageEncoder.All.Single(encoder => encoder.Codec == Codec.Jpeg);
        var tall = Draw(45, 5000, A, B, Inverse);
        var part = new PixelRect(0, 4400, 45, 400);
        encoder.Write(tall, new(45, 5000), 80, _folder.File("whole.jpg"));
        encoder.Write(tall.Read(part), new(45, 400), 80, _folder.File("part.jpg"));

        using var whole = StagedImage.Open([ImageFile.At(_folder.File("whole.jpg"))], ImagingSettings.Default);

        AssertReads(whole.Read(part), [_folder.File("part.jpg")]);
        Assert.Contains("Size is 45, 5000", await Programs.OutputAsync("gdalinfo", _folder.File("whole.jpg")));
    }

    private static void AssertReads(Picture expected, string[] paths, ImagingSettings? settings = null)
    {
        using var image = StagedImage.Open(Array.ConvertAll(paths, ImageFile.At), settings ?? ImagingSettings.Default);
        Assert.Equal(expected.Bytes, image.Read(image.Bounds).Bytes);
    }
}
