using System.Globalization;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Text;

/// <summary>Numbers as people and spreadsheets spell them.</summary>
internal static partial class Numbers
{
    /// <summary>
    /// Reads 12.5, 12,5, 1.25e1, −12.5, 1 234,5 and 1,234.5. Refuses 1,234 unless commas are known to be decimal.
    /// </summary>
    /// <param name="field">The parameter, or the file and line, for messages.</param>
    public static double Parse(string text, string field, bool decimalComma = false)
    {
        var plain = text.Trim().Replace('\u2212', '-');
        if (!decimalComma && CommaBeforeThreeDigits().IsMatch(plain))
        {
            throw new InputException(
                field,
                $"{field}: {Quoting.Quote(text)} is ambiguous: the comma could mark decimals or thousands. Use a decimal point.");
        }

        if (Grouped().Match(plain) is { Success: true } grouped)
        {
            plain = plain.Replace(grouped.Groups["by"].Value, "", StringComparison.Ordinal);
        }

        return double.TryParse(plain.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? value
            : throw new InputException(field, $"{field}: {Quoting.Quote(text)} is not a number.");
    }

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex CommaBeforeThreeDigits();

    /// <summary>Thousands that cannot be decimals: set off by spaces or apostrophes, or followed by the other mark.</summary>
    [GeneratedRegex(
        @"^[+-]?\d{1,3}(?:(?:(?<by>[\s'’])\d{3})+(?:[.,]\d+)?|(?:(?<by>,)\d{3})+\.\d+|(?:(?<by>\.)\d{3})+,\d+)$")]
    private static partial Regex Grouped();
}
