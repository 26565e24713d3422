using System.Globalization;
using System.Text.Json.Nodes;

namespace Catalog.Domain.Text;

/// <summary>
/// Writes real numbers with a point, as 0.0 and not 0. GDAL, and so QGIS, gives a column the type of its first values, and
/// then cuts or drops every later one that does not fit.
/// </summary>
internal static class JsonReals
{
    /// <param name="value">Must be finite.</param>
    public static string ToText(double value)
    {
        var text = value.ToString(CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAny('.', 'E') ? text : $"{text}.0";
    }

    public static JsonNode ToNode(double value) => JsonNode.Parse(ToText(value))!;
}
