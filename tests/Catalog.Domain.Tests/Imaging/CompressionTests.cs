using Catalog.Domain.Imaging.Compression;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class CompressionTests
{
    [Fact]
    public void Table_1_of_the_paper_gives_quality_50()
    {
        double[] source = [6.9564, 18.2585, 26.6805, 29.2964, 57.4693, 38.4771, 58.2307];
        var columns = new Dictionary<int, double[]>
        {
            [50] = [6.9567, 18.2594, 26.6832, 29.3088, 57.4613, 38.5036, 58.4032],
            [20] = [6.9559, 18.2666, 26.6940, 29.3132, 57.5171, 38.4888, 58.1946],
        };

        var advice = CompressionAdvice.Choose(
            Codec.Jpeg with { Ladder = [50, 20] },
            quality => HuInvariants.Deviations(source, columns[quality]),
            HuInvariants.DefaultTolerances);

        Assert.Equal(50, advice.Setting);
        Assert.Equal(0.0135, advice.Trials[^1].Deviations[2], 1e-9);
    }

    [Theory]
    [InlineData(95, 100)]
    [InlineData(50, 80)]
    [InlineData(0, 5)]
    public void The_first_failure_ends_the_search_even_if_stronger_settings_would_pass(int failing, int advised)
    {
        var advice = CompressionAdvice.Choose(
            Codec.Jpeg, quality => [quality == failing ? 1 : 0], HuInvariants.DefaultTolerances);

        Assert.Equal(advised, advice.Setting);
    }

    [Fact]
    public void The_worked_image_has_the_worked_invariants_and_coefficient()
    {
        Assert.Equal(
            [6.6002, 18.2232, 24.0437, 31.9771, 60.3583, 41.1776, 60.3109],
            HuInvariants.Logarithms(Draw(A)),
            (double expected, double actual) => Math.Abs(expected - actual) < 1e-4);
        Assert.Equal(4.0930, Interpixel.Of(Draw(A)).Value!.Value, 1e-4);
    }

    [Theory]
    [InlineData(333, 257)]
    [InlineData(31, 1)]
    public void Invariants_do_not_change_when_the_image_is_transposed_or_framed_in_nodata(int width, int height)
    {
        var image = Draw(width, height, (x, y) => y < 64 ? 255 : A(x, y), B, Inverse);
        var framed = Draw(400, 400, [.. Enumerable.Range(0, 3).Select(Framed)]);

        // A single row has invariants that are zero but for rounding.
        var compared = height > 1 ? HuInvariants.Count : 2;
        Assert.All([image.Transposed(), framed], other => Assert.All(
            HuInvariants.Deviations(HuInvariants.Logarithms(image), HuInvariants.Logarithms(other))[..compared],
            deviation => Assert.InRange(deviation, 0, 1e-6)));

        Func<int, int, int> Framed(int band) =>
            (x, y) => x >= 9 && x < 9 + width && y >= 70 && y < 70 + height ? image.At(x - 9, y - 70, band) : band == 0 ? -1 : 99;
    }

    [Fact]
    public void Pairs_that_touch_nodata_are_left_out_of_the_coefficient() =>
        Assert.Equal(
            Interpixel.Of(Draw(100, 600, A)), Interpixel.Of(Draw(256, 700, (x, y) => x < 100 && y < 600 ? A(x, y) : -1)));

    [Theory]
    [InlineData(2.9, 5)]
    [InlineData(3, 10)]
    [InlineData(6, 20)]
    [InlineData(10, 50)]
    [InlineData(15.5, 80)]
    public void The_published_table_has_no_gaps(double interpixel, int quality) =>
        Assert.Equal(quality, CompressionTable.Published[CompressionTable.BinOf(interpixel)]);

    [Fact]
    public void Calibration_never_compresses_a_busier_bin_harder_and_leaves_empty_bins_open() =>
        Assert.Equal([20, 50, null, null, 50], CompressionTable.Calibrate(Codec.Jpeg, [(2, 20), (4, 50), (5, 10), (20, 20)]));

    [Fact]
    public void Fragments_avoid_nodata_and_flat_areas()
    {
        var fragments = new Fragments(Draw(600, 600, (x, y) => x < 200 ? -1 : y < 300 ? 50 : A(x, y)));

        Assert.Equal(31, fragments.Areas.Count);
        Assert.All(fragments.Areas, area => Assert.True(area.X >= 200 && area.Bottom > 300));
    }
}
