using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace Catalog.Cli.StacParquet;

internal static class Reals
{
    /// <summary>
    /// Writes a whole value as 1.0, so that a reader who types columns by their spelling takes it for a real. NaN and Infinity
    /// come out bare, as Python writes them.
    /// </summary>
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
}
