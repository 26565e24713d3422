using System.Numerics;
using Catalog.Domain.Masks;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Tests.Masks;

public sealed class RunMaskTests
{
    [Fact]
    public void Runs_cover_each_row_and_neighbours_differ()
    {
        var builder = new RunMaskBuilder(6);
        builder.Extend(2, PixelClass.Cloud);
        builder.Extend(2, PixelClass.Snow);
        builder.Extend(4, PixelClass.Cloud);
        builder.Extend(6, PixelClass.Fill);
        builder.AddRow(
            [PixelClass.Fill, PixelClass.Fill, PixelClass.Clear, PixelClass.Clear, PixelClass.Clear, PixelClass.Shadow]);

        var mask = builder.Build();

        Assert.Equal([new Run(0, 4, PixelClass.Cloud), new Run(4, 6, PixelClass.Fill)], mask.Row(0).ToArray());
        Assert.Equal(["####  ", "  ...s"], mask.ToText());
        Assert.Equal((5, 8L, 4L), (mask.RunCount, mask.ValidPixels, mask.Count(PixelClass.Cloud)));
    }

    [Fact]
    public void Stacked_masks_that_pass_the_limit_on_runs_are_refused()
    {
        var checkerboard = Drawn.Clouds(1000, (x, y) => (x + y) % 2 == 0);

        Assert.Equal(RunMask.MaxRuns, RunMask.Stack([.. Enumerable.Repeat(checkerboard, 25)]).RunCount);
        var error = Assert.Throws<InputException>(() => RunMask.Stack([.. Enumerable.Repeat(checkerboard, 26)]));
        Assert.Contains("25,000,000", error.Message);
    }

    [Fact]
    public void Scanning_tiles_of_any_shape_equals_classifying_pixel_by_pixel()
    {
        var random = new Random(1);
        for (var i = 0; i < 200; i++)
        {
            CheckScan<byte>(random);
            CheckScan<ushort>(random);
        }
    }

    [Fact]
    public void Clipping_keeps_the_pixels_whose_centres_are_inside_and_respects_holes()
    {
        var mask = Drawn.From("######", "..s...", "..##..", "######");
        Coordinate[][] rings =
            [[new(0.6, -5), new(99, -5), new(99, 3.4), new(0.6, 3.4)], [new(3, 1), new(5, 1), new(5, 3), new(3, 3)]];

        Assert.Equal([" #####", " .s  .", " .#  .", "      "], PolygonSpans.Clip(mask, rings, "footprint").ToText());
    }

    [Fact]
    public void Outlines_that_zigzag_past_the_limit_are_refused()
    {
        Coordinate[] zigzag = [.. Enumerable.Range(0, 120).Select(i => new Coordinate(i, i % 2 * 100_000))];

        var error = Assert.Throws<InputException>(() => new PolygonSpans(200, 100_000).Inside([zigzag], "mask").Count());

        Assert.Contains("10,000,000", error.Message);
    }

    [Theory]
    [InlineData("S2A_OPER_MSK_CLOUDS_SGS__20170226T171842_A008785_T32TNM_B00", 32632, 499_980, 4_700_040)]
    [InlineData("s2b_33twl_20230820_0_l2a", 32633, 499_980, 5_100_000)]
    [InlineData("T01WCR", 32601, 300_000, 7_600_020)]
    [InlineData("T36NXF", 32636, 600_000, 100_020)]
    [InlineData("T53HMA", 32753, 399_960, 6_100_000)]
    [InlineData("T07HFE", 32707, 600_000, 6_500_020)]
    [InlineData("T01CCV", 32701, 300_000, 2_000_020)]
    public void A_Sentinel_2_tile_is_placed_by_its_id(string name, int epsg, double left, double top) =>
        Assert.Equal(new Sentinel2Tile(epsg, left, top), Sentinel2Tile.Find(name));

    private static void CheckScan<T>(Random random)
        where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
    {
        var (width, rows, tileWidth) = (random.Next(1, 200), random.Next(1, 5), random.Next(1, 100));
        var (tileHeight, steadiness) = (rows + random.Next(2), random.Next(1, 40));
        var tiles = new T[(width + tileWidth) * tileHeight];
        for (var i = 1; i < tiles.Length; i++)
        {
            tiles[i] = random.Next(steadiness) == 0 ? T.CreateTruncating(random.Next(12)) : tiles[i - 1];
        }

        var table = new ClassTable(MaskFormats.Parse("sentinel2-scl"), null);
        var (scanner, builder) = (new RunScanner(table, 256), new RunMaskBuilder(width));
        scanner.Scan<T>(tiles, tileWidth, tileHeight, rows, builder);

        var expected = RunMask.Create(width, rows, (x, y) => table[ValueAt(x, y)]);
        Assert.Equal(expected.ToText(), builder.Build().ToText());
        Assert.Equal(expected.Pixels().Count(pixel => ValueAt(pixel.X, pixel.Y) == 4), new ValueCounts([scanner])[4]);

        int ValueAt(int x, int y) =>
            int.CreateTruncating(tiles[(((x / tileWidth * tileHeight) + y) * tileWidth) + (x % tileWidth)]);
    }
}
