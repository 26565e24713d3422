using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Imaging.Similarity;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class ComparisonTests
{
    [Fact]
    public void The_worked_pair_gives_the_worked_figures()
    {
        var scores = Comparison.Of(Samples(A), Samples(B)).Scores().Select(score => Math.Round(score.Score.Value!.Value, 4));

        Assert.Equal([21.5630, 4.6436, 8, 34.7937, 5.0712, 0.8540, 0.9759, 0.7283, 0.5776], scores);
    }

    [Fact]
    public void Similarity_does_not_depend_on_the_depth()
    {
        var deep = Comparison.Of(Samples((x, y) => A(x, y) * 257, peak: 65535), Samples((x, y) => B(x, y) * 257, peak: 65535));

        Assert.Equal(
            [34.7937, 0.8540, 0.9759, 0.7283, 0.5776],
            new[] { deep.Psnr, deep.Ssim, deep.MsSsim, deep.Uqi, deep.Vifp }.Select(score => Math.Round(score.Value!.Value, 4)));
    }

    [Fact]
    public void The_Minkowski_distance_of_order_two_is_the_RMSE()
    {
        var comparison = Comparison.Of(Samples(A), Samples(B), order: 2);

        Assert.Equal(comparison.Rmse.Value!.Value, comparison.Minkowski.Value!.Value, 1e-9);
    }

    [Fact]
    public void Nodata_in_either_image_counts_as_if_both_were_cropped()
    {
        var cropped = Comparison.Of(Samples(A, 192, 208), Samples(B, 192, 208));
        var masked = Comparison.Of(Samples((x, y) => x < 192 ? A(x, y) : -1), Samples((x, y) => y < 208 ? B(x, y) : -1));

        Assert.All(cropped.Scores().Zip(masked.Scores()), pair =>
            Assert.Equal(pair.First.Score.Value!.Value, pair.Second.Score.Value!.Value, 1e-9));
    }

    [Fact]
    public void Identical_images_are_perfectly_similar_and_have_no_PSNR()
    {
        var same = Comparison.Of(Samples(A), Samples(A));

        Assert.Equal((null, "The images are identical."), (same.Psnr.Value, same.Psnr.Reason));
        Assert.All([same.Ssim, same.MsSsim, same.Uqi, same.Vifp], score => Assert.Equal(1, score.Value!.Value, 1e-6));
    }

    [Theory]
    [InlineData("uqi", 8)]
    [InlineData("ssim", 11)]
    [InlineData("vifp", 41)]
    [InlineData("ms_ssim", 161)]
    public void An_index_needs_exactly_its_stated_size(string name, int side)
    {
        Assert.NotNull(At(side, side).Value);
        Assert.Contains($"{side} pixels", At(side - 1, side).Reason);
        Assert.Contains($"{side} pixels", At(side, side - 1).Reason);

        Score At(int width, int height) =>
            Comparison.Of(Samples(A, width, height), Samples(B, width, height))
                .Scores()
                .Single(score => score.Name == name).Score;
    }

    [Fact]
    public void A_constant_reference_has_no_information_to_keep()
    {
        var flat = Comparison.Of(Samples((_, _) => 77), Samples((_, _) => 77));

        Assert.Equal("The reference is constant.", flat.Vifp.Reason);
        Assert.Equal(1, flat.Uqi.Value);
    }

    [Fact]
    public void Images_with_no_valid_pixel_in_common_give_reasons_and_no_numbers() => Assert.All(
        Comparison.Of(Samples((_, _) => -1), Samples(B)).Scores(), score => Assert.Contains("valid in both", score.Score.Reason));

    [Fact]
    public void Images_that_differ_in_size_or_depth_are_refused()
    {
        Assert.Contains("256×255", Assert.Throws<InputException>(() => Comparison.Of(Samples(A), Samples(B, 256, 255))).Message);
        Assert.Contains("depth", Assert.Throws<InputException>(() => Comparison.Of(Samples(A), Samples(B, peak: 65535))).Message);
    }
}
