using Catalog.Domain.Masks;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Tests.Masks;

public sealed class ValidOutlineTests
{
    [Fact]
    public void Landsat_7_stripes_make_one_polygon() =>
        Assert.Equal(600 * 600, Assert.IsType<Polygon>(Outline((_, y) => y % 33 is < 10 or > 23)).Area);

    [Fact]
    public void A_bay_is_left_out() => Assert.Equal(0.75, Outline((x, y) => x < 300 || y < 300).Area / (600 * 600), 0.01);

    [Fact]
    public void Far_parts_stay_apart() => Assert.Equal(2, Outline((x, _) => x is < 100 or > 500).NumGeometries);

    [Fact]
    public void A_hole_is_filled() => Assert.Equal(600 * 600, Outline((x, y) => double.Hypot(x - 300, y - 300) > 150).Area);

    [Fact]
    public void All_fill_has_no_outline() => Assert.Null(ValidOutline.Of(Drawn.From("  ")));

    [Fact]
    public void The_outline_is_valid_and_holds_every_valid_pixel()
    {
        var random = new Random(3);
        for (var i = 0; i < 150; i++)
        {
            var discs = Enumerable.Range(0, random.Next(1, 6))
                .Select(_ => (X: random.Next(90), Y: random.Next(70), R: random.Next(25)))
                .ToList();
            var mask = RunMask.Create(90, 70, (x, y) =>
                discs.Exists(disc => double.Hypot(x - disc.X, y - disc.Y) <= disc.R) ? PixelClass.Clear : PixelClass.Fill);

            var outline = ValidOutline.Of(mask)!;

            Assert.True(outline.IsValid);
            var locator = new NetTopologySuite.Algorithm.Locate.IndexedPointInAreaLocator(outline);
            Assert.DoesNotContain(mask.Pixels(), pixel =>
                mask[pixel.X, pixel.Y] != PixelClass.Fill
                    && locator.Locate(new(pixel.X + 0.5, pixel.Y + 0.5)) != Location.Interior);
        }
    }

    private static Geometry Outline(Func<int, int, bool> isValid) =>
        ValidOutline.Of(RunMask.Create(600, 600, (x, y) => isValid(x, y) ? PixelClass.Clear : PixelClass.Fill))!;
}
