using System.Xml.Linq;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Imaging.Rotation;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class RotationTests
{
    private static readonly RotationSweep Sweep = RotationSweep.Of(Draw(A), [36, 90]);

    [Theory]
    [InlineData(Resampling.Nearest, 2.825e-4, 32.40)]
    [InlineData(Resampling.Bilinear, 2.738e-4, 33.01)]
    [InlineData(Resampling.Lanczos4, 1.245e-6, 37.90)]
    public void The_worked_rotation_gives_the_worked_figures(Resampling method, double distance, double psnr)
    {
        var trial = Sweep.Trials.Single(trial => (trial.Angle, trial.Resampling) == (36, method));

        Assert.Equal(distance, trial.DistAbs.Value!.Value, distance / 1000);
        Assert.Equal(psnr, trial.Psnr.Value!.Value, 0.01);
        Assert.InRange(trial.DistSqrt.Value!.Value, distance / Math.Sqrt(6), distance);
    }

    [Fact]
    public void A_right_angle_changes_nothing() =>
        Assert.All(Sweep.Trials.Where(trial => trial.Angle == 90), trial => Assert.Equal(0, trial.DistAbs.Value!.Value, 1e-12));

    [Fact]
    public void The_canvas_holds_the_whole_result_and_a_rim()
    {
        var rotated = Rotator.Canvas(new(Side, Side), 36);

        Assert.Equal((366, 366), (rotated.Width, rotated.Height));
    }

    [Fact]
    public void A_given_pair_shows_corners_that_were_cut_off()
    {
        var cropped = new Plane(Side, Side);

        Rotator.Rotate(Plane.LumaOf(Draw(A), nodata: 0), 36, Resampling.Bilinear, cropped);

        Assert.InRange(RotationDistance.Of(Samples(A), cropped.Inner(0)).DistAbs.Value!.Value, 1, 2);
    }

    [Fact]
    public void A_black_original_has_no_distance() =>
        Assert.Contains("black", RotationDistance.Of(Samples((_, _) => 0), Samples(A)).DistAbs.Reason);

    [Fact]
    public void The_plot_has_a_line_for_each_method_in_each_panel() =>
        Assert.Equal(6, XDocument.Parse(Sweep.Plot()).Descendants().Count(element => element.Name.LocalName == "polyline"));

    [Fact]
    public void A_sweep_of_nodata_gives_reasons_and_an_empty_plot()
    {
        var sweep = RotationSweep.Of(Draw(40, 40, (_, _) => -1), [30]);

        var scores = sweep.Trials.SelectMany(trial => new[] { trial.DistAbs, trial.Psnr, trial.Ssim });
        Assert.All(scores, score => Assert.NotNull(score.Reason));
        Assert.DoesNotContain("NaN", sweep.Plot());
    }
}
