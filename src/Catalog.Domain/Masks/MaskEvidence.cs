using Catalog.Domain.Quality;

namespace Catalog.Domain.Masks;

/// <summary>What a mask file leaves open about the ground that was never imaged.</summary>
[Flags]
internal enum FillDoubt
{
    None = 0,

    /// <summary>Ground beyond the swath may read as clear. The scene's footprint settles it.</summary>
    Swath = 1,

    /// <summary>What a clip or a reprojection padded with may read as clear. Only this raster's own outline settles it.</summary>
    Padding = 2,
}

/// <summary>Weighs all that a decoded raster says about its fill and its format.</summary>
/// <param name="NoData">The nodata tag, which may be any number.</param>
/// <param name="HasMaskBand">Whether the file has a mask or alpha band, or a companion that does the same.</param>
internal sealed record MaskEvidence(RunMask Mask, ClassTable Table, ValueCounts Values, double? NoData, bool HasMaskBand)
{
    /// <summary>Providers' own files hold a few values that their tables leave out.</summary>
    private const double HarmlessStrays = 0.001;

    private MaskFormat Format => Table.Format;

    public FillDoubt Doubt
    {
        get
        {
            var zerosAreClear = Values[0] > 0 && Table[0] == PixelClass.Clear;

            // A tag proves that padding was marked only if some pixel holds it, and not as the provider's own fill.
            var holdsTag = TaggedValue is { } tagged && Values[tagged] > 0
                && TaggedClass == PixelClass.Fill && Format.Classify(tagged) != PixelClass.Fill;
            var marksFill = HasMaskBand || Values[ClassTable.Missing] > 0 || holdsTag;
            var doubt = zerosAreClear && Format.HidesSwathEdge ? FillDoubt.Swath : FillDoubt.None;
            if (zerosAreClear && Format.ZeroMayBePadding && !marksFill && HasClearCorner(Mask))
            {
                doubt |= FillDoubt.Padding;
            }

            return doubt;
        }
    }

    /// <summary>The tag's value as the scanner saw it; null for one that no class can have.</summary>
    private int? TaggedValue
    {
        get
        {
            if (Format.BandTests.Count > 0)
            {
                return NoData == 0 ? 0 : null;
            }

            return Format.StepsPerUnit > 0 && NoData is >= 0 and <= 100 ? (int)(NoData * Format.StepsPerUnit) : Table.NoData;
        }
    }

    private PixelClass TaggedClass => TaggedValue is { } value ? Table[value] : PixelClass.Fill;

    /// <summary>Whatever a clip, a rotation or a swath's edge leaves empty takes in a corner of the raster.</summary>
    public static bool HasClearCorner(RunMask mask) =>
        mask.Row(0)[0].Class == PixelClass.Clear
        || mask.Row(0)[^1].Class == PixelClass.Clear
        || mask.Row(mask.Height - 1)[0].Class == PixelClass.Clear
        || mask.Row(mask.Height - 1)[^1].Class == PixelClass.Clear;

    public List<string> Warnings()
    {
        List<string> warnings = Format.Warning is { } always ? [always] : [];
        if (Format.ZeroMayBePadding && Values.Present.Exists(Table.IsUntaggedPadding))
        {
            warnings.Add(QualityWarnings.FillGuessed);
        }

        if (Format.IsListedByUser && Values.Present.Exists(IsUnlistedPadding))
        {
            warnings.Add(QualityWarnings.FillUnknown);
        }

        if (TagsAClass() || HidesAllClearSky())
        {
            warnings.Add(QualityWarnings.NodataAmbiguous);
        }

        if (!Format.IsListedByUser && Table.Strays(Values).Share > HarmlessStrays)
        {
            warnings.Add(QualityWarnings.UnexpectedValues);
        }

        return warnings;
    }

    private bool IsUnlistedPadding(int value) =>
        ClassTable.IsCustomaryNoData(value) && !Format.Expects(value) && Table[value] != PixelClass.Fill;

    private bool TagsAClass()
    {
        // A complete list says what every value means.
        var isSettled = Format is { IsListedByUser: true, Tolerance: 0 };
        return !isSettled && TaggedValue is { } value && Values[value] > 0 && TaggedClass != PixelClass.Fill;
    }

    /// <summary>An overlay that is transparent but for its clouds looks like a small scene that is all cloud.</summary>
    private bool HidesAllClearSky() =>
        !Format.MarksFill && Values[ClassTable.Missing] > 0 && Mask.ValidPixels > 0 && Mask.Count(PixelClass.Clear) == 0;
}
