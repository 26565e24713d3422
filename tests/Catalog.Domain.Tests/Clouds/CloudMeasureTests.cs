using System.Text.Json;
using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Domain.Tests.Masks;

namespace Catalog.Domain.Tests.Clouds;

public sealed class CloudMeasureTests
{
    [Fact]
    public void Equal_cloud_is_scattered_when_strewn_and_preferred_when_in_a_corner()
    {
        var strewn = Measure(Drawn.Clouds(400, (x, y) => x % 20 < 4 && y % 20 < 11));
        var corner = Measure(Drawn.Clouds(400, (x, y) => x < 200 && y < 200 && x % 5 < 4 && y % 20 < 11));

        Assert.Equal((11, 11), (strewn.CloudPercent, corner.CloudPercent));
        Assert.InRange(strewn.Concentration, 70, 100);
        Assert.InRange(corner.Concentration, 15, 45);
        Assert.Equal((Suitability.Scattered, Suitability.Preferred), (strewn.Suitability, corner.Suitability));
    }

    [Theory]
    [InlineData(0, 0, ".....", ".....")]
    [InlineData(100, 1, "#####", "#####")]
    [InlineData(20, 1, "#....", ".#...")]
    [InlineData(20, 2, "#....", "....#")]
    [InlineData(30, 3, "#.#.#", ".....")]
    [InlineData(12, 3, "#....", ".....", "..#..", ".....", "....#")]
    [InlineData(50, 1, "#.#.#.", ".#.#.#", "#.#.#.", ".#.#.#")]
    [InlineData(68, 1, "#####", "#...#", "#.#.#", "#...#", "#####")]
    public void K_is_0_without_three_centres_that_span_a_triangle(double p, int objects, params string[] rows)
    {
        var measures = Measure(Drawn.From(rows));

        Assert.Equal(
            (p, objects, 0, 0), (measures.CloudPercent, measures.Objects, measures.Concentration, measures.PrintedConcentration));
    }

    [Fact]
    public void All_fill_is_an_error_and_never_0() =>
        Assert.Contains("no valid pixel", Assert.Throws<InputException>(() => Measure(Drawn.From("   "))).Message);

    [Fact]
    public void Fill_counts_in_no_share()
    {
        var measures = Measure(Drawn.From("  ##s", "  **.", " ... ", "   . "));

        Assert.Equal((20, 10, 20), (measures.CloudPercent, measures.ShadowPercent, measures.SnowPercent));
    }

    // Squares of 2 x 2 make triangles of c = 12 / (step² / 2), which passes 0.05 between steps of 21 and 22.
    [Theory]
    [InlineData(21, 81, 81)]
    [InlineData(22, 0, 81)]
    public void A_regular_grid_is_concentrated_over_its_hull_or_not_at_all(int step, double k, double printed)
    {
        var measures = Measure(Drawn.Clouds(10 * step, (x, y) => x % step < 2 && y % step < 2));

        Assert.Equal((100, k, printed), (measures.Objects, measures.Concentration, measures.PrintedConcentration));
    }

    [Theory]
    [InlineData(2, 2, Concentration.High)]
    [InlineData(2, 3, Concentration.High)]
    [InlineData(2, 4, Concentration.Medium)]
    [InlineData(10, 12, Concentration.Medium)]
    [InlineData(11, 11, Concentration.Low)]
    public void A_class_begins_exactly_at_its_threshold(int width, int height, Concentration expected)
    {
        var mask = Drawn.Clouds(20, (x, y) => (x, y) == (0, 0) || (x, y) == (width, 0) || (x, y) == (0, height));

        Assert.Equal(expected, CloudAnalysis.Of(mask, new RasterGrid(20, 20)).Triangulation.ClassOf(0));
    }

    [Theory]
    [InlineData(ConcentrationRatio.Inverse, Concentration.High, Concentration.Medium)]
    [InlineData(ConcentrationRatio.Printed, Concentration.Medium, Concentration.High)]
    public void The_chosen_ratio_classes_the_triangles(string ratio, Concentration close, Concentration apart)
    {
        Concentration ClassAt(int step)
        {
            var mask = Drawn.Clouds(2 * step, (x, y) => x % step < 10 && y % step < 10);
            return CloudAnalysis.Of(mask, new(mask.Width, mask.Height), new() { ConcentrationRatio = ratio })
                .Triangulation.ClassOf(0);
        }

        Assert.Equal((close, apart), (ClassAt(11), ClassAt(40)));
    }

    [Fact]
    public void Landsat_7_stripes_cut_clouds_up_but_K_stays_within_100()
    {
        var striped = RunMask.Create(300, 300, (x, y) =>
            (y + (x / 30)) % 10 < 5 ? PixelClass.Fill : x % 10 < 5 ? PixelClass.Cloud : PixelClass.Clear);

        var measures = Measure(striped);

        Assert.Equal(50, measures.CloudPercent);
        Assert.InRange(measures.Concentration, 90, 100);
    }

    [Fact]
    public void A_minimum_object_size_changes_K_and_not_P()
    {
        var mask = Drawn.From("#...##", "......", "#....#");

        var (all, large) = (Measure(mask), Measure(mask, settings: new() { MinObjectPixels = 2 }));

        Assert.Equal((4, 1, 0), (all.Objects, large.Objects, large.Concentration));
        Assert.Equal(all.CloudPercent, large.CloudPercent);
        Assert.True(all.Concentration > 0);
    }

    [Fact]
    public void Clear_plots_are_the_whole_valid_squares_without_cloud_or_shadow()
    {
        var mask = Drawn.From("..#...*..", ".....s..#", " ........", ".........", "#########");

        Assert.Equal(71.4286, Measure(mask, pixelMetres: 240).ClearPlotPercent);
        Assert.Equal(71.4286, Measure(mask, pixelMetres: 10, new() { PlotMetres = 20 }).ClearPlotPercent);
        Assert.Null(Measure(mask, pixelMetres: 10).ClearPlotPercent);
        Assert.Null(Measure(mask).ClearPlotPercent);
    }

    [Fact]
    public void More_clouds_than_the_limit_are_refused_unless_they_are_below_the_minimum_size()
    {
        var specks = RunMask.Stack([.. Enumerable.Repeat(Drawn.Clouds(1000, (x, y) => x % 2 == 0 && y % 2 == 0), 9)]);

        Assert.Contains("2,000,000", Assert.Throws<InputException>(() => Measure(specks)).Message);
        Assert.Equal(25, Measure(specks, settings: new() { MinObjectPixels = 2 }).CloudPercent);
    }

    [Theory]
    [InlineData(15, 45, Suitability.Preferred)]
    [InlineData(15.0001, 45, Suitability.Partial)]
    [InlineData(25, 0, Suitability.Partial)]
    [InlineData(25, 45.0001, Suitability.Scattered)]
    [InlineData(1, 90, Suitability.Scattered)]
    [InlineData(25.0001, 0, Suitability.Cloudy)]
    public void Suitability_limits_are_inclusive(double p, double k, string expected) =>
        Assert.Equal(expected, CloudSettings.Default.SuitabilityOf(p, k));

    [Theory]
    [InlineData("""{"min_object_pixels": 0}""", "min_object_pixels")]
    [InlineData("""{"preferred_p_max": -1}""", "preferred_p_max")]
    [InlineData("""{"preferred_p_max": 30}""", "partial_p_max")]
    [InlineData("""{"k_max": 101}""", "k_max")]
    [InlineData("""{"concentration_ratio": "Printed"}""", "concentration_ratio")]
    [InlineData("""{"plot_metres": 100001}""", "plot_metres")]
    public void A_setting_out_of_range_is_named(string json, string field) =>
        Assert.Equal(field, Assert.Throws<InputException>(JsonSerializer.Deserialize<CloudSettings>(json)!.Validate).Field);

    private static CloudMeasures Measure(RunMask mask, double? pixelMetres = null, CloudSettings? settings = null) =>
        CloudAnalysis.Of(mask, new RasterGrid(mask.Width, mask.Height, PixelMetres: pixelMetres), settings).Measures;
}
