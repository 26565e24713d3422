using System.Numerics;
using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using static Catalog.Domain.Providers.SpectralBand;

namespace Catalog.Bench.Estimating;

internal sealed record Example(float[] Features, bool IsCloud);

/// <summary>The pixels that a scene gives to training: the same on every run, and as many whatever its size.</summary>
internal static class Examples
{
    private const int Crops = 160;
    private const int PixelsOfCrop = 25;

    public static List<Example> Of(LabelledScene scene, IReadOnlyList<SpectralBand> bands)
    {
        var random = new Random(scene.Name.Sum(letter => letter));
        List<Example> examples = [];
        for (var n = 0; n < Crops; n++)
        {
            var crop = new VariedCrop(scene, bands.Contains(Cirrus), random);
            var features = new PixelFeatures(crop.Image, bands);
            var vectors = new Vector<float>[features.Count];
            for (var k = 0; k < PixelsOfCrop; k++)
            {
                var i = random.Next(crop.Labels.Length);
                var label = crop.Labels[i];
                if (label == PixelClass.Fill || IsBeyond(bands, crop.Image, i, label == PixelClass.Cloud))
                {
                    continue;
                }

                features.Read(i, vectors);
                examples.Add(new(Array.ConvertAll(vectors, vector => vector[0]), label == PixelClass.Cloud));
            }
        }

        return examples;
    }

    /// <summary>Whether the bands cannot show what the label says, so that learning it would only spoil other pixels.</summary>
    private static bool IsBeyond(IReadOnlyList<SpectralBand> bands, Reflectance image, int i, bool isCloud)
    {
        if (bands.Contains(Swir16) || !image.Bands.Contains(Swir16))
        {
            return false;
        }

        // Thin cloud over snow shows only in the short-wave infrared, and in three colours all snow is like cloud.
        var (green, nir, swir) = (image[Green][i], image[Nir][i], image[Swir16][i]);
        return isCloud
            ? SpectralEstimate.IsLikeBareSnow(green, swir)
            : !bands.Contains(Nir) && SpectralEstimate.IsSnow(green, nir, swir);
    }
}
