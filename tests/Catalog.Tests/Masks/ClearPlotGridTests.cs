using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Tests.Masks;

/// <summary>Plots are squares of ground, whatever the grid's units. GDAL says where each pixel lies.</summary>
public sealed class ClearPlotGridTests
{
    private const double GroundMetres = 20_000;
    private const double MetresPerDegree = 111_200;

    [Theory]
    [InlineData(4326)]
    [InlineData(3857)]
    public void The_same_sky_has_the_same_clear_plots_as_in_UTM_at_any_latitude(int epsg)
    {
        var random = new Random(epsg);
        foreach (var latitude in (double[])[-79, -61, -34, -0.1, 12, 47, 68, 83])
        {
            var zone = random.Next(1, 61);
            var utmCode = (latitude < 0 ? 32700 : 32600) + zone;
            var utm = Projection.For(utmCode);
            var (left, top) = utm.FromLonLat((6 * zone) - 183.0, latitude);
            var metric = Crs.Grid(utmCode, 800, 800, GeoTransform.NorthUp(left, top, 25));
            var sky = new Sky(random, utm, left, top);

            // The same ground, in pixels of about the same size.
            var (west, north) = Projection.For(epsg).FromLonLat((6 * zone) - 183.0, latitude);
            var (longitude, southEdge) = utm.ToLonLat(left + GroundMetres, top - GroundMetres);
            var (east, south) = Projection.For(epsg).FromLonLat(longitude, southEdge);
            var (width, height) = (random.Next(700, 1000), random.Next(700, 1000));
            var other = Crs.Grid(epsg, width, height, new(west, (east - west) / width, 0, north, 0, (south - north) / height));

            var expected = ClearPlotsOf(sky.On(metric), metric);

            Assert.InRange(expected!.Value, 30, 80);
            Assert.Equal(expected.Value, ClearPlotsOf(sky.On(other), other)!.Value, tolerance: 3);
        }
    }

    [Theory]
    [InlineData(80, -0.05)]
    [InlineData(0, 0.05)]
    public void Over_many_degrees_of_latitude_plots_count_by_their_ground(double firstLatitude, double perRow)
    {
        var grid = Crs.Grid(4326, 1000, 1600, new(170, 0.05, 0, firstLatitude, 0, perRow));
        var mask = RunMask.Create(1000, 1600, (_, y) => firstLatitude + (y * perRow) > 40 ? PixelClass.Cloud : PixelClass.Clear);
        var groundSouthOf40 = 100 * double.SinPi(40 / 180.0) / double.SinPi(80 / 180.0);

        // Plots of less than a pixel, and of many.
        Assert.Equal(groundSouthOf40, ClearPlotsOf(mask, grid)!.Value, tolerance: 0.3);
        Assert.Equal(groundSouthOf40, ClearPlotsOf(mask, grid, metres: 30_000)!.Value, tolerance: 0.6);
    }

    [Theory]
    [InlineData(4326, 1)]
    [InlineData(4807, 400 / 360.0)] // In grads.
    public void A_plot_at_60_degrees_takes_twice_as_many_columns_as_rows(int epsg, double unitsPerDegree)
    {
        var grid = Crs.Grid(epsg, 200, 100, GeoTransform.NorthUp(0, 60 * unitsPerDegree, 50 / MetresPerDegree * unitsPerDegree));
        var oneSpeck = RunMask.Create(200, 100, (x, y) => (x, y) == (0, 0) ? PixelClass.Cloud : PixelClass.Clear);

        Assert.Equal(99, ClearPlotsOf(oneSpeck, grid)!.Value, tolerance: 0.01);
    }

    [Theory]
    [InlineData(5_100_000, 30)] // Metres that are said to be degrees.
    [InlineData(90, 0.0001)] // All of it within 100 m of the pole.
    public void A_grid_in_degrees_that_holds_no_plot_has_no_value(double top, double size)
    {
        var clear = RunMask.Create(8, 8, (_, _) => PixelClass.Clear);

        Assert.Null(ClearPlotsOf(clear, Crs.Grid(4326, 8, 8, GeoTransform.NorthUp(0, top, size))));
    }

    [Fact]
    public void A_projected_grid_without_its_pixel_size_is_not_taken_for_degrees()
    {
        var grid = Crs.Grid(32633, 8, 8, GeoTransform.NorthUp(0, 50, 1)) with { PixelMetres = null };

        Assert.Null(ClearPlotsOf(RunMask.Create(8, 8, (_, _) => PixelClass.Clear), grid));
    }

    private static double? ClearPlotsOf(RunMask mask, RasterGrid grid, double metres = 500) =>
        CloudAnalysis.Of(mask, grid, new() { PlotMetres = metres }).Measures.ClearPlotPercent;

    /// <summary>Clouds of 97 m strewn at random, so that the share of clear plots depends strongly on their size.</summary>
    private sealed class Sky(Random random, Projection utm, double left, double top)
    {
        private const int Cells = 300;
        private const double CellMetres = 97;
        private const double MarginMetres = 4000;

        /// <summary>Pixels are placed by GDAL this many columns apart, and on a straight line between.</summary>
        private const int Stride = 50;

        private readonly bool[] _isCloud = [.. Enumerable.Range(0, Cells * Cells).Select(_ => random.Next(60) == 0)];

        public RunMask On(RasterGrid grid)
        {
            var builder = new RunMaskBuilder(grid.Width);
            var (x, y) = (new double[(grid.Width / Stride) + 2], new double[(grid.Width / Stride) + 2]);
            for (var row = 0; row < grid.Height; row++)
            {
                for (var i = 0; i < x.Length; i++)
                {
                    (x[i], y[i]) = grid.Transform!.Value.ToWorld((i * Stride) + 0.5, row + 0.5);
                }

                Projection.For(grid.Wkt!).ToLonLat(x, y);
                utm.FromLonLat(x, y);
                for (var column = 0; column < grid.Width; column++)
                {
                    var (i, part) = (column / Stride, column % Stride / (double)Stride);
                    var across = (int)((double.Lerp(x[i], x[i + 1], part) - left + MarginMetres) / CellMetres);
                    var down = (int)((top - double.Lerp(y[i], y[i + 1], part) + MarginMetres) / CellMetres);
                    builder.Extend(column + 1, _isCloud[(down * Cells) + across] ? PixelClass.Cloud : PixelClass.Clear);
                }
            }

            return builder.Build();
        }
    }
}
