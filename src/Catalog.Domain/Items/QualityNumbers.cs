using System.Collections.Frozen;
using System.Globalization;
using Catalog.Domain.Imaging;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>How the value of a quality property of the type <c>number</c> is written.</summary>
internal static class QualityNumbers
{
    private static readonly FrozenSet<string> OfImages = [.. ImageMetrics.Properties.Select(property => property.Name)];

    public static bool IsReal(this QualityProperty property) => property.Type == "number";

    /// <summary>
    /// Image metrics keep six significant digits, not a number of decimals, so that the least loss of data stays above 0. Cloud
    /// measures come rounded.
    /// </summary>
    public static string ToText(QualityProperty property, double value) => JsonReals.ToText(
        OfImages.Contains(property.Name)
            ? double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value);
}
