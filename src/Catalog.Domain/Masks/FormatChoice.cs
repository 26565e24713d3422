using Catalog.Domain.Masks.Formats;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;

namespace Catalog.Domain.Masks;

/// <summary>
/// Settles the format of one raster: from what the caller said or from its name, then from its layout, then from its values.
/// The checks apply to a stated format too, because the wrong bit layout does not fail; it gives a plausible 0%.
/// </summary>
public sealed class FormatChoice
{
    private readonly List<MaskFormat> _candidates;
    private readonly MaskName? _detectedFrom;
    private readonly int? _noData;

    /// <param name="stated">The caller's <c>mask_format</c>, if any.</param>
    /// <exception cref="InputException">No format fits the name and layout.</exception>
    public FormatChoice(MaskFormat? stated, string fileName, string? hint, MaskLayout layout)
    {
        _noData = layout.NoData;
        _detectedFrom = stated is null ? new MaskName(fileName, hint) : null;
        var named = stated is null ? MaskFormats.Suggested(_detectedFrom!) : [stated];
        if (named.Count == 0)
        {
            throw new InputException(
                "mask_format", $"The name {Quoting.Quote(fileName)} does not tell the mask's format. {MaskFormats.Choices}");
        }

        _candidates = named.FindAll(format => Objection(format, layout) is null);
        if (_candidates.Count == 0)
        {
            throw Mismatch(named[0], Objection(named[0], layout)!);
        }

        // The values of one decoding can only be judged by formats that read the same bands.
        var likeliest = _candidates[0];
        _candidates.RemoveAll(format => format != likeliest && format.BandTests.Count + likeliest.BandTests.Count > 0);
        FirstGuess = TableFor(likeliest);
    }

    /// <summary>The table to decode with while the values are unknown.</summary>
    public ClassTable FirstGuess { get; }

    /// <summary>The table of the likeliest format that the values allow.</summary>
    /// <exception cref="InputException">They allow none.</exception>
    public ClassTable Confirm(ValueCounts values)
    {
        if (values.Present.Count == 0)
        {
            return FirstGuess;
        }

        if (_detectedFrom?.Has("S2CLOUDLESS") == true && values.Present is [0] or [1] or [0, 1] && _noData != 0)
        {
            throw Mismatch(Fmask.Python, "it holds only 0 and 1, and s2cloudless itself writes 1 for cloud, which is binary");
        }

        var tables = _candidates.ConvertAll(format => TableFor(format.Variant?.Invoke(values, _noData) ?? format));
        return tables.Find(table => table.Objection(values) is null)
            ?? throw Mismatch(_candidates[0], tables[0].Objection(values)!);
    }

    private static string? Objection(MaskFormat format, MaskLayout layout)
    {
        var bands = 1;
        foreach (var test in format.BandTests)
        {
            bands = Math.Max(bands, test.Band);
        }

        // A second band is alpha, and picture formats repeat grey in three.
        var mayHaveMore = format.IgnoresOtherBands || layout.IsPicture || layout.Bands == bands + 1;
        if (layout.Bands < bands || (layout.Bands > bands && !mayHaveMore))
        {
            return $"it has {layout.Bands} band{(layout.Bands == 1 ? "" : "s")} and {format} has {bands}";
        }

        if (format.NeedsSixteenBits && layout.SampleType is SampleType.Byte or SampleType.Int8)
        {
            return $"it holds 8-bit values and {format} has 16 bits";
        }

        return format == MaskFormats.Gml ? $"it is a raster and {format} is XML" : null;
    }

    private ClassTable TableFor(MaskFormat format) => new(format, format.BandTests.Count == 0 ? _noData : null);

    private InputException Mismatch(MaskFormat format, string cause) => new(
        "mask_format",
        $"The mask {(_detectedFrom is null ? "was sent as" : "is named like")} {format}, but {cause}. {MaskFormats.Choices}");
}

/// <summary>What a raster's header says about its values.</summary>
/// <param name="IsPicture">Whether it is a PNG or JPEG.</param>
public sealed record MaskLayout(int Bands, SampleType SampleType, int? NoData, bool IsPicture);
