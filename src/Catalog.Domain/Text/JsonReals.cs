using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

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

    public static bool IsSpeltAsReal(JsonElement number) => JsonMarshal.GetRawUtf8Value(number).ContainsAny(".eE"u8);

    public static JsonNode ToNode(double value) => JsonNode.Parse(ToText(value))!;

    /// <summary>NaN and Infinity come out bare, as Python writes them.</summary>
    public static void WriteReal<T>(this Utf8JsonWriter writer, T value)
        where T : IFloatingPointIeee754<T>, IUtf8SpanFormattable
    {
        Span<byte> text = stackalloc byte[40];
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        if (T.IsFinite(value) && !text[..length].ContainsAny(".E"u8))
        {
            ".0"u8.CopyTo(text[length..]);
            length += 2;
        }

        writer.WriteRawValue(text[..length], skipInputValidation: true);
    }

    /// <summary>For a record's member.</summary>
    public sealed class Converter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => writer.WriteReal(value);
    }
}
