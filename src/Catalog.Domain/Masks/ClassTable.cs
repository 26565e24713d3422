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
    /// that means nothing in the format.
    /// </summary>
    public PixelClass this[int value] =>
        value == Missing || (value == NoData && !Format.Expects(value)) ? PixelClass.Fill : Format.Classify(value);

    /// <summary>Whether decoding with the other table would give the same mask.</summary>
    public bool AgreesWith(ClassTable other, ValueCounts values) =>
        values.Present.TrueForAll(value => this[value] == other[value]);

    /// <summary>Why these values cannot be of this format, or null when they can.</summary>
    internal string? Objection(ValueCounts values)
    {
        var (valid, strange, commonest) = (0L, 0L, -1);
        foreach (var value in values.Present)
        {
            var pixels = this[value] == PixelClass.Fill ? 0 : values[value];
            valid += pixels;
            if (pixels > 0 && !Format.Expects(value))
            {
                strange += pixels;
                commonest = commonest < 0 || pixels > values[commonest] ? value : commonest;
            }
        }

        if (strange <= Format.Tolerance * valid)
        {
            return null;
        }

        var example = Format.BandTests.Count == 0 ? $", such as {commonest}" : "";
        return $"{100.0 * strange / valid:0.##}% of its pixels hold values that {Format} does not use{example}";
    }
}
