using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using static Catalog.Domain.Providers.SpectralBand;

namespace Catalog.Bench.Estimating;

/// <summary>The methods that the networks have to beat. Each says whether the pixel at an index is cloud.</summary>
internal static class Baselines
{
    /// <summary>The rule for pictures, on the first three bands.</summary>
    public static Predicate<int> BrightAndWhite(Reflectance image, IReadOnlyList<SpectralBand> bands)
    {
        var picture = new Picture(image.Width, image.Height, 3);
        var samples = new SampleArray(image.Width, image.Height, 1, [.. bands.Take(3).Select(band => image[band])]);
        new ValueRange(0, ReflectanceScale.White).Map(samples, 0, picture);
        var mask = CloudEstimate.Tuned.MaskOf(picture);
        return i => mask[i % image.Width, i / image.Width] == PixelClass.Cloud;
    }

    /// <summary>
    /// The first pass of Fmask (Zhu and Woodcock 2012; for cirrus, Zhu, Wang and Woodcock 2015), less its thermal test and any
    /// other whose band is missing. The whole of Fmask also weighs each pixel against the scene's clear ground.
    /// </summary>
    public static Predicate<int> FmaskTests(Reflectance image, IReadOnlyList<SpectralBand> bands) => i =>
    {
        // Every comparison with a missing band is false, so its test rejects nothing.
        float Of(SpectralBand band) => bands.Contains(band) ? image[band][i] : float.NaN;
        float Index(SpectralBand first, SpectralBand second) => (Of(first) - Of(second)) / (Of(first) + Of(second));

        var mean = (Of(Blue) + Of(Green) + Of(Red)) / 3;
        var colourfulness = (Math.Abs(Of(Blue) - mean) + Math.Abs(Of(Green) - mean) + Math.Abs(Of(Red) - mean)) / mean;
        var isRejected = Of(Swir22) <= 0.03 || Index(Green, Swir16) >= 0.8 || Index(Nir, Red) >= 0.8 || colourfulness >= 0.7
            || Of(Blue) - (0.5 * Of(Red)) <= 0.08 || Of(Nir) / Of(Swir16) <= 0.75;
        return !isRejected || Of(Cirrus) > 0.01;
    };
}
