using Catalog.Domain.Fields;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Tests.Fields;

public class TiledMaskTests
{
    [Fact]
    public void Every_pixel_comes_back_as_it_was_stored()
    {
        var random = new Random(3);
        foreach (var (width, height) in new[] { (1, 1), (256, 256), (257, 3), (3, 513), (600, 300), (511, 280), (300, 300) })
        {
            AssertRoundTrip(Plane.RandomMask(random, width, height));
        }

        AssertRoundTrip(RunMask.Create(300, 260, (_, _) => (PixelClass)random.Next(5)));
        AssertRoundTrip(RunMask.Create(300, 260, (_, y) => (PixelClass)(y % 5)));
    }

    [Fact]
    public void A_uniform_tile_costs_one_byte()
    {
        var (directory, tiles) = TiledMask.Encode(
            RunMask.Create(600, 256, (x, _) => x < 256 ? PixelClass.Fill : PixelClass.Cloud));

        Assert.Equal([1, 0, 2, 2], directory);
        Assert.Empty(tiles);
    }

    [Fact]
    public void Only_the_tiles_under_a_field_are_read()
    {
        var (directory, bytes) = TiledMask.Encode(RunMask.Create(1024, 512, (x, y) => (PixelClass)((x + y) / 8 % 4)));

        var ranges = new TiledMask(1024, 512, directory).RangesUnder([new PixelWindow(300, 300, 310, 310)]);

        Assert.Equal(new TileRange(5, 5 * bytes.Length / 8, bytes.Length / 8), Assert.Single(ranges));
    }

    [Fact]
    public void Tiles_stored_by_the_first_release_can_be_read()
    {
        var mask = RunMask.Create(40, 3, (x, y) => x < 30 + y ? PixelClass.Cloud : x < 35 ? PixelClass.Shadow : PixelClass.Clear);

        AssertHolds(mask, Convert.FromHexString("0116"), Convert.FromHexString("8B04805E1E653D4F6E3D4F6E3D03"));
    }

    [Fact]
    public void Tiles_of_an_unknown_version_are_refused() =>
        Assert.Contains("version 2", Assert.Throws<InvalidDataException>(() => new TiledMask(1, 1, [2, 0])).Message);

    private static void AssertRoundTrip(RunMask mask)
    {
        var (directory, bytes) = TiledMask.Encode(mask);
        AssertHolds(mask, directory, bytes);
    }

    private static void AssertHolds(RunMask mask, byte[] directory, byte[] bytes)
    {
        var tiles = new TiledMask(mask.Width, mask.Height, directory);
        foreach (var range in tiles.RangesUnder([new PixelWindow(0, 0, mask.Width, mask.Height)]))
        {
            tiles.Load(range, bytes.AsSpan(range.Offset, range.Length));
        }

        var pixels = Enumerable.Range(0, mask.Width * mask.Height).Select(i => (X: i % mask.Width, Y: i / mask.Width));
        Assert.DoesNotContain(pixels, pixel => tiles.ClassIfLoaded(pixel.X, pixel.Y) != mask[pixel.X, pixel.Y]);

        var whole = TiledMask.Decode(mask.Width, mask.Height, directory, bytes);
        Assert.Equal(mask.Height, whole.Height);
        Assert.All(Enumerable.Range(0, mask.Height), y => Assert.Equal(mask.Row(y).ToArray(), whole.Row(y).ToArray()));
    }
}
