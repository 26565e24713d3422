using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Estimating;

/// <summary>Cloud by a network, snow and shadow by physical tests, and whether the bands can settle the matter.</summary>
internal sealed class SpectralEstimate
{
    /// <summary>Under a half, because the networks miss more cloud, thin or at its edges, than they invent.</summary>
    private const float LeastChanceOfCloud = 0.4f;

    /// <summary>The share of pixels that the network expects to have wrong, above which the estimate is doubted.</summary>
    private const double MostExpectedError = 0.2;

    private readonly float[] _green;
    private readonly float[]? _nir;
    private readonly float[]? _swir;
    private double _expectedWrong;
    private long _ambiguous;

    private SpectralEstimate(Reflectance image, IReadOnlyList<SpectralBand> bands)
    {
        _green = image[SpectralBand.Green];
        _nir = bands.Contains(SpectralBand.Nir) ? image[SpectralBand.Nir] : null;
        _swir = bands.Contains(SpectralBand.Swir16) ? image[SpectralBand.Swir16] : null;
    }

    /// <param name="grid">That of the reflectance.</param>
    public static EstimatedMask Of(Reflectance image, RasterGrid grid, CloudNetwork network)
    {
        var estimate = new SpectralEstimate(image, network.Bands);
        var classes = estimate.Classify(image, network.Chances(image));
        if (network.Bands.Contains(SpectralBand.Nir))
        {
            new Shadows(image, classes).Mark();
        }

        var builder = new RunMaskBuilder(image.Width);
        for (var y = 0; y < image.Height; y++)
        {
            builder.AddRow(classes.AsSpan(y * image.Width, image.Width));
        }

        var mask = builder.Build();
        return new(mask, grid, network.Bands, [.. estimate.Doubts(mask.ValidPixels)]);
    }

    /// <summary>The normalised difference snow index, with floors that keep water and dark forest out.</summary>
    public static bool IsSnow(float green, float nir, float swir) =>
        green - swir > 0.4f * (green + swir) && nir > 0.11f && green > 0.1f;

    /// <summary>Even ice cloud seldom has so high a snow index.</summary>
    public static bool IsLikeBareSnow(float green, float swir) => green - swir > 0.7f * (green + swir);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PixelClass[] Classify(Reflectance image, float[] chances)
    {
        // A lone pixel would count in K as much as a large cloud does.
        var smooth = BoxMean.Of(chances, image.Width, image.Height, radius: 1);
        var classes = new PixelClass[image.Pixels];
        for (var i = 0; i < classes.Length; i++)
        {
            if (float.IsNaN(chances[i]))
            {
                continue;
            }

            var isCloud = smooth[i] > LeastChanceOfCloud;
            var isAmbiguous = _swir is null ? MayBeSnowOrSand(i) : isCloud && IsLikeBareSnow(_green[i], _swir[i]);
            var isSnow = _nir is not null && (_swir is null ? isAmbiguous : IsSnow(_green[i], _nir[i], _swir[i]));
            classes[i] = isCloud ? PixelClass.Cloud : isSnow ? PixelClass.Snow : PixelClass.Clear;
            _expectedWrong += 0.5f - Math.Abs(chances[i] - 0.5f);
            _ambiguous += isAmbiguous ? 1 : 0;
        }

        return classes;
    }

    /// <summary>Snow is a little darker in the near infrared than in green, but so is some cloud.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayBeSnowOrSand(int i) => _nir is null ? _green[i] > 0.2f : _green[i] > 0.3f && _nir[i] < 1.05f * _green[i];

    private IEnumerable<string> Doubts(long validPixels)
    {
        if (_ambiguous > EstimatedMask.MostAmbiguous * validPixels)
        {
            yield return _nir is null ? EstimateDoubts.SnowOrSand : _swir is null ? EstimateDoubts.Snow : EstimateDoubts.Ice;
        }
        else if (_expectedWrong > MostExpectedError * validPixels)
        {
            yield return EstimateDoubts.Borderline;
        }
    }
}
