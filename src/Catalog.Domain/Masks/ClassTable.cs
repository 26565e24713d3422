namespace Catalog.Domain.Masks;

/// <summary>A format's rule applied to one file: the class of each raw value.</summary>
/// <param name="NoData">The file's nodata tag, if it is a possible raw value.</param>
public sealed record ClassTable(MaskFormat Format, int? NoData)
{
    /// <summary>
    /// Stands for NaN and for nodata values outside the 16-bit range. No format uses it, and as a signed number it is
    /// -32768, itself a customary nodata value.
    /// </summary>
    public const ushort Missing = 0x8000;

    /// <summary>
    /// Providers' nodata tags are unreliable (MSK_CLASSI copies tag clear sky), so a tag counts only when it names a value
    /// that means nothing in the format. Exports often lose the tag, so such a value is fill too if it is a customary one.
    /// </summary>
    public PixelClass this[int value] =>
        value == Missing || (value == NoData && !Format.Expects(value)) || IsUntaggedPadding(value)
            ? PixelClass.Fill
            : Format.Classify(value);

    /// <summary>The values that tools pad with: the ends of the 8- and 16-bit ranges, and -9999 and -999.</summary>
    internal static bool IsCustomaryNoData(int value) =>
        value is byte.MaxValue or ushort.MaxValue or short.MaxValue || (short)value is -9999 or -999;

    internal bool IsUntaggedPadding(int value) =>
        value != NoData && Format.TakesUntaggedPadding && IsCustomaryNoData(value) && !Format.Expects(value)
        && Format.Classify(value) != PixelClass.Fill;

    /// <summary>Whether decoding with the other table would give the same mask.</summary>
    public bool AgreesWith(ClassTable other, ValueCounts values) =>
        values.Present.TrueForAll(value => this[value] == other[value]);

    /// <summary>Why these values cannot be of this format, or null when they can.</summary>
    internal string? Objection(ValueCounts values)
    {
        var (share, commonest) = Strays(values);
        if (share <= Format.Tolerance)
        {
            return null;
        }

        var example = Format.BandTests.Count + Format.StepsPerUnit == 0 ? $", such as {commonest}" : "";
        return $"{100 * share:0.##}% of its pixels hold values that {Format} does not use{example}";
    }

    /// <summary>The share of the valid pixels whose values the provider never writes, and the commonest such value.</summary>
    internal (double Share, int Commonest) Strays(ValueCounts values)
    {
        long valid = 0;
        long strays = 0;
        var commonest = -1;
        foreach (var value in values.Present)
        {
            var pixels = this[value] == PixelClass.Fill ? 0 : values[value];
            valid += pixels;
            if (pixels > 0 && !Format.Expects(value))
            {
                strays += pixels;
                commonest = commonest < 0 || pixels > values[commonest] ? value : commonest;
            }
        }

        return (strays == 0 ? 0 : (double)strays / valid, commonest);
    }
}
