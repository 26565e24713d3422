using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>How STAC documents are parsed and written, wherever they come from.</summary>
internal static class StacJson
{
    public const int MaxBytes = 16 << 20;
    public const int MaxDepth = JsonFaults.MaxDepth;

    /// <summary>Stands for the service's own URL in stored documents, which must outlive a change of host name.</summary>
    public const string BaseUrl = "urn:x-catalog:base";

    public static ReadOnlySpan<byte> BaseUrlUtf8 => "urn:x-catalog:base"u8;

    /// <summary>Leaves Cyrillic and the like readable. The output is served as JSON, never placed in HTML.</summary>
    public static JsonWriterOptions WriterOptions => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static readonly JsonSerializerOptions SerializerOptions = new() { Encoder = WriterOptions.Encoder };
    private static readonly JsonDocumentOptions Strict = new() { MaxDepth = MaxDepth, AllowDuplicateProperties = false };

    /// <summary>Parses a client's JSON object, refusing what PostgreSQL or a later reader would choke on.</summary>
    public static JsonDocument Parse(ReadOnlyMemory<byte> utf8, string field)
    {
        if (!Utf8.IsValid(utf8.Span))
        {
            throw new InputException(field, $"The {field} is not UTF-8 text. Save it as UTF-8.");
        }

        try
        {
            var document = JsonDocument.Parse(utf8, Strict);
            if (document.RootElement.ValueKind != JsonValueKind.Object)
            {
                throw new InputException(field, $"The {field} must be a JSON object.");
            }

            if (utf8.Span.IndexOf("\\u"u8) >= 0 && FindPath(document.RootElement, HoldsNul) is { } path)
            {
                throw new InputException(path, $"{path} holds a NUL character (\\u0000), which cannot be stored.");
            }

            return document;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException(field, JsonFaults.Describe($"The {field}", utf8.Span, Strict), error);
        }
    }

    public static JsonObject ParseObject(ReadOnlyMemory<byte> utf8, string field)
    {
        using var document = Parse(utf8, field);
        return JsonObject.Create(document.RootElement.Clone())!;
    }

    public static byte[] ToUtf8(JsonNode node) => JsonSerializer.SerializeToUtf8Bytes(node, SerializerOptions);

    public static string ToText(JsonNode node) => node.ToJsonString(SerializerOptions);

    /// <summary>Copies a member on one line, byte for byte where it already is.</summary>
    internal static void CopyTo(this JsonProperty member, Utf8JsonWriter writer)
    {
        var raw = JsonMarshal.GetRawUtf8Value(member.Value);
        var name = JsonMarshal.GetRawUtf8PropertyName(member);
        if (raw.ContainsAny((byte)'\n', (byte)'\r') || name.Contains((byte)'\\'))
        {
            member.WriteTo(writer);
            return;
        }

        writer.WritePropertyName(name);
        writer.WriteRawValue(raw, skipInputValidation: true);
    }

    /// <summary>The path, such as <c>assets.mask.title</c>, of the first member or element that matches.</summary>
    internal static string? FindPath(JsonElement owner, Func<JsonProperty?, JsonElement, bool> matches)
    {
        if (owner.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in owner.EnumerateObject())
            {
                if ((matches(member, member.Value) ? "" : FindPath(member.Value, matches)) is { } below)
                {
                    return $"{Quoting.Printable(member.Name)}.{below}".TrimEnd('.');
                }
            }
        }
        else if (owner.ValueKind == JsonValueKind.Array)
        {
            foreach (var element in owner.EnumerateArray())
            {
                if ((matches(null, element) ? "" : FindPath(element, matches)) is { } below)
                {
                    return below;
                }
            }
        }

        return null;
    }

    /// <summary>JSON can spell NUL and half a surrogate pair; text columns can hold neither. Reading the latter throws.</summary>
    private static bool HoldsNul(JsonProperty? member, JsonElement value) =>
        member?.Name.Contains('\0') == true || (value.ValueKind == JsonValueKind.String && value.GetString()!.Contains('\0'));
}
