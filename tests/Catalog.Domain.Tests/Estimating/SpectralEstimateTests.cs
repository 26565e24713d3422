using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using static Catalog.Testing.Spectra;

namespace Catalog.Domain.Tests.Estimating;

public class SpectralEstimateTests
{
    private const int Width = 37;
    private const string All = "blue green red nir swir16 swir22 cirrus";
    private const string Spot = "green red nir swir16";
    private const string FourBands = "blue green red nir";

    [Theory]
    [InlineData(All)]
    [InlineData("blue green red nir swir16 swir22")]
    [InlineData(Spot)]
    public void With_short_wave_infrared_cloud_is_told_from_snow_and_sand(string bands)
    {
        var estimate = Estimate(bands, (_, y) => Landscape(y));

        Assert.Equal((20, 30), (Percent(estimate, PixelClass.Cloud), Percent(estimate, PixelClass.Snow)));
        Assert.Equal(("high", bands), (estimate.Confidence, string.Join(' ', estimate.Bands.Select(band => band.CommonName()))));
    }

    [Theory]
    [InlineData(FourBands)]
    [InlineData("green red nir")]
    [InlineData("blue green red")]
    public void Without_it_a_snowfield_has_low_confidence_and_a_few_clouds_over_forest_high(string bands)
    {
        var summer = Estimate(bands, (_, y) => y < 20 ? Cloud : Forest);

        Assert.Equal((20, "high"), (Percent(summer, PixelClass.Cloud), summer.Confidence));
        Assert.Contains("snow", Estimate(bands, (_, _) => Snow).Reason);
    }

    [Fact]
    public void Sand_is_clear_in_four_bands_and_in_doubt_in_three()
    {
        var four = Estimate(FourBands, (_, _) => Sand);

        Assert.Equal((0, "high"), (Percent(four, PixelClass.Cloud), four.Confidence));
        Assert.Equal("low", Estimate("blue green red", (_, _) => Sand).Confidence);
    }

    [Fact]
    public void The_cirrus_band_finds_a_veil_that_the_others_miss()
    {
        float[] veiled = [.. Forest[..^1].Select(ground => ground + 0.02f), 0.05f];

        Assert.Equal(100, Percent(Estimate(All, (_, _) => veiled), PixelClass.Cloud));
        Assert.Equal(0, Percent(Estimate(Spot, (_, _) => veiled), PixelClass.Cloud));
    }

    [Theory]
    [InlineData(All)]
    [InlineData(Spot)]
    [InlineData(FourBands)]
    public void Dark_ground_is_shadow_only_near_a_cloud_and_the_sea_is_not(string bands)
    {
        double Shadow(float[] top, float[] below) =>
            Percent(Estimate(bands, (_, y) => y < 20 ? top : y < 30 ? below : Forest), PixelClass.Shadow);

        Assert.Equal((10, 0, 0), (Shadow(Cloud, ShadedForest), Shadow(Forest, ShadedForest), Shadow(Cloud, Sea)));
    }

    [Fact]
    public void A_pixel_that_any_band_lacks_is_fill_and_spoils_no_neighbour()
    {
        float[] gap = [.. Cloud[..4], float.NaN, 0, 0];

        var mask = Estimate(Spot, (x, y) => x % 6 == 5 ? gap : Landscape(y)).Mask;

        Assert.Equal((31 * 100, 31 * 20), (mask.ValidPixels, mask.Count(PixelClass.Cloud)));
    }

    [Fact]
    public void Surface_reflectance_gets_the_air_back_which_brightens_black_and_reddens_white()
    {
        float[] Seen(SpectralBand band)
        {
            var samples = Reflectance.NewPlane(2, 1);
            samples[1] = 1;
            new Radiometry(Sensor.Unknown, null, null, IsReal: true) { IsSurface = true }.Apply([new(band, samples, null)]);
            return samples;
        }

        Assert.InRange(Seen(SpectralBand.Blue)[0], 0.05, 0.08);
        Assert.InRange(Seen(SpectralBand.Nir)[1] / Seen(SpectralBand.Green)[1], 1.05, 1.1);
        Assert.Equal([0f, 1f], Seen(SpectralBand.Swir16)[..2]);
    }

    [Fact]
    public void A_lone_bright_pixel_is_no_cloud() =>
        Assert.Equal(0, Estimate(All, (x, y) => x % 9 == 4 && y % 9 == 4 ? Cloud : Forest).Mask.Count(PixelClass.Cloud));

    [Fact]
    public void The_stored_weights_fit_the_band_sets_and_the_features()
    {
        var image = Draw((_, _) => Forest);
        foreach (var bands in CloudNetwork.BandSets)
        {
            var network = CloudNetwork.For(bands)!;

            Assert.Equal(bands, network.Bands);
            Assert.All(network.Hidden, unit => Assert.Equal(new PixelFeatures(image, bands).Count + 1, unit.Length));
        }
    }

    [Fact]
    public void A_box_mean_is_the_mean_of_the_valid_pixels_in_reach()
    {
        var random = new Random(7);
        for (var trial = 0; trial < 50; trial++)
        {
            var (width, height, radius) = (random.Next(1, 20), random.Next(1, 20), random.Next(1, 13));
            var plane = Array.ConvertAll(
                Reflectance.NewPlane(width, height), _ => random.Next(3) == 0 ? float.NaN : random.NextSingle());

            var means = BoxMean.Of(plane, width, height, radius);

            for (var i = 0; i < width * height; i++)
            {
                var near = Enumerable.Range(0, width * height)
                    .Where(k => Math.Abs((k % width) - (i % width)) <= radius && Math.Abs((k / width) - (i / width)) <= radius);
                var expected = near.Select(k => plane[k]).Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average();
                Assert.Equal(expected, means[i], 1e-4);
            }
        }
    }

    private static double Percent(EstimatedMask estimate, PixelClass wanted) =>
        100.0 * estimate.Mask.Count(wanted) / estimate.Mask.ValidPixels;

    private static EstimatedMask Estimate(string bands, Func<int, int, float[]> spectrumAt)
    {
        var network = CloudNetwork.For([.. bands.Split(' ').Select(name => Enum.Parse<SpectralBand>(name, ignoreCase: true))]);
        return SpectralEstimate.Of(Draw(spectrumAt), new(Width, 100), network!);
    }

    private static Reflectance Draw(Func<int, int, float[]> spectrumAt) => new(
        Width,
        100,
        Enum.GetValues<SpectralBand>().ToDictionary(
            band => band,
            band => Reflectance.NewPlane(Width, 100).Select((_, i) => spectrumAt(i % Width, i / Width)[(int)band]).ToArray()));
}
