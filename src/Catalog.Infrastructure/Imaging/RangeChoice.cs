using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Providers;
using static Catalog.Domain.Providers.ReflectanceScale;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Chooses the sample values that become 0 and 255, and checks a stated offset against the pixels.</summary>
internal sealed class RangeChoice
{
    /// <summary>One in so many rows and columns is looked at.</summary>
    private const int Stride = 4;

    private readonly RasterImage _source;
    private readonly ReflectanceScale? _scale;
    private long _seen;
    private long _tooDark;

    /// <param name="setting">The user's own range, which settles the matter.</param>
    public RangeChoice(RasterImage source, ValueRange? setting)
    {
        _source = source;
        if (setting is not null || source.Peak <= byte.MaxValue)
        {
            Range = setting ?? new(0, source.Peak!.Value);
            return;
        }

        // Real numbers this small are reflectance already, whatever the product that they were made from.
        var greatest = new Lazy<float>(source.Greatest);
        if (source.Peak is null && greatest.Value <= GreatestReflectance)
        {
            Range = new(0, White);
            return;
        }

        _scale = source.First.TaggedScale ?? source.Files[0].Scale;
        IsCertain = _scale is { IsOffsetKnown: true };
        Range = _scale is not null
            ? RangeOf(_scale)
            : ValueRange.BitsHolding(source.First.Bits is null ? greatest.Value : source.Peak!.Value);
    }

    public ValueRange Range { get; private set; }

    /// <summary>False when the range is a guess, so that brightness says little of reflectance.</summary>
    public bool IsCertain { get; private set; } = true;

    /// <summary>Counts the samples of a row that the offset would make darker than black.</summary>
    public void Observe(int y)
    {
        var withOffset = _scale is { IsOffsetKnown: false } ? TenThousandPlusThousand : _scale;
        if (withOffset is not { Offset: < 0 } || y % Stride != 0)
        {
            return;
        }

        var least = withOffset.SampleOf(LeastReflectance);
        for (var band = 0; band < _source.Bands; band++)
        {
            var samples = _source.Row(y, band);
            for (var x = 0; x < samples.Length; x += Stride)
            {
                // Zero is fill, and NaN is greater than nothing.
                if (samples[x] > 0)
                {
                    _seen++;
                    _tooDark += samples[x] < least ? 1 : 0;
                }
            }
        }
    }

    /// <summary>Call it once every row has been observed.</summary>
    /// <returns>Whether the range has changed.</returns>
    public bool ReviseByPixels()
    {
        var lacksOffset = _tooDark > TellingShare * _seen;
        if (_scale is { IsOffsetKnown: false })
        {
            // Bright pixels prove nothing: they may be desert or cloud.
            IsCertain = lacksOffset;
            return false;
        }

        // Harmonised copies keep the name and metadata of ESA's product.
        if (_scale == TenThousandPlusThousand && lacksOffset)
        {
            Range = RangeOf(TenThousand);
            IsCertain = false;
            return true;
        }

        // Landsat has truly negative reflectance in places, but not in most of a scene.
        IsCertain &= _tooDark <= _seen / 2;
        return false;
    }

    private static ValueRange RangeOf(ReflectanceScale scale) => new(scale.SampleOf(0), scale.SampleOf(White));
}
