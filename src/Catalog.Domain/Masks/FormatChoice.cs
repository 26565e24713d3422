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
    private readonly IReadOnlyList<Colour> _palette;

    /// <param name="stated">The caller's <c>mask_format</c>, if any.</param>
    /// <exception cref="InputException">No format fits the name and layout.</exception>
    public FormatChoice(MaskFormat? stated, string fileName, string? hint, MaskLayout layout)
    {
        _noData = layout.NoData;
        _palette = layout.Palette;
        _detectedFrom = stated is null ? new MaskName(fileName, hint) : null;
        var named = stated is null ? MaskFormats.Suggested(_detectedFrom!) : [stated];
        if (named.Count == 0)
        {
            throw new InputException(
                "mask_format", $"The name {Quoting.Quote(fileName)} does not tell the mask's format. {MaskFormats.Choices}");
        }

        if (named[0].NeedsSixteenBits && layout.SampleType is SampleType.Byte or SampleType.Int8)
        {
            throw Damaged(named[0], "it holds 8-bit values, which have lost bits");
        }

        if (layout.SampleType is SampleType.Float16 or SampleType.Float32 or SampleType.Float64)
        {
            named = named.ConvertAll(format => format.ForReals ?? format);
        }

        if (layout is { HasEdgeMask: true, NoData: not byte.MaxValue })
        {
            named = named.ConvertAll(format => format.BesideEdgeMask ?? format);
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

        if (_candidates[0].NeedsSixteenBits && values[short.MaxValue] > 0 && _noData != short.MaxValue)
        {
            throw Damaged(_candidates[0], $"it holds {short.MaxValue}, which is where a cast to signed 16 bits cuts values off");
        }

        var tables = _candidates.ConvertAll(format => TableFor(VariantOf(format, values)));
        var fitting = tables.FindAll(table => table.Objection(values) is null);
        if (fitting.Count == 0)
        {
            throw Mismatch(_candidates[0], tables[0].Objection(values)!);
        }

        var fitsBothNumberings = fitting[0].Format == Fmask.Python && fitting.Exists(table => table.Format == Fmask.Original);
        return fitsBothNumberings ? TableFor(Fmask.Likelier(values, _noData)) : fitting[0];
    }

    private static string? Objection(MaskFormat format, MaskLayout layout)
    {
        // One more band is alpha, and picture formats repeat grey in three.
        var bands = format.BandCount;
        var mayHaveMore = layout.IsPicture || layout.Bands == bands + 1;
        if (layout.Bands < bands || (layout.Bands > bands && !mayHaveMore))
        {
            return $"it has {layout.Bands} band{(layout.Bands == 1 ? "" : "s")} and {format} has {bands}";
        }

        return format == Sentinel2.Gml || format == Airbus.Gml ? $"it is a raster and {format} is XML" : null;
    }

    private MaskFormat VariantOf(MaskFormat format, ValueCounts values)
    {
        // A PNG that was saved with a palette numbers its colours in any order.
        if (format.FromColour is { } fromColour && values.Present[^1] < _palette.Count
            && values.Present.TrueForAll(index => fromColour(_palette[index]) is not null))
        {
            return new(format.Name, index => format.Classify(fromColour(_palette[index]) ?? 0));
        }

        return format.Variant?.Invoke(values, _noData) ?? format;
    }

    private ClassTable TableFor(MaskFormat format) =>
        new(format, format.BandTests.Count + format.StepsPerUnit == 0 ? _noData : null);

    private InputException Mismatch(MaskFormat format, string cause) => Refusal(
        format,
        cause,
        $"If it was cast or interpolated, export it again unchanged. If it is another kind: {MaskFormats.Choices}");

    /// <summary>No other format would give the right answer, so none is offered.</summary>
    private InputException Damaged(MaskFormat format, string cause) =>
        Refusal(format, cause, "Export it again from the provider's file, as unsigned 16-bit integers or wider.");

    private InputException Refusal(MaskFormat format, string cause, string advice) => new(
        "mask_format",
        $"The mask {(_detectedFrom is null ? "was sent as" : "is named like")} {format}, but {cause}. {advice}");
}

/// <summary>What a raster's header says about its values.</summary>
/// <param name="IsPicture">Whether it is a PNG or JPEG.</param>
public sealed record MaskLayout(int Bands, SampleType SampleType, int? NoData, bool IsPicture)
{
    /// <summary>The colours that a picture's values stand for; empty for any other raster.</summary>
    internal IReadOnlyList<Colour> Palette { get; init; } = [];

    /// <summary>Whether MAJA's edge mask came with the raster.</summary>
    internal bool HasEdgeMask { get; init; }
}
