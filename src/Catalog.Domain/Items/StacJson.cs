using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace Catalog.Domain.Items;

/// <summary>How STAC documents are parsed and written, wherever they come from.</summary>
internal static class StacJson
{
    public const int MaxBytes = 16 << 20;
    public const int MaxDepth = 64;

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
            CheckEscapes(utf8.Span, field);
            var document = JsonDocument.Parse(utf8, Strict);
            if (document.RootElement.ValueKind == JsonValueKind.Object)
            {
                return document;
            }

            document.Dispose();
            throw new InputException(field, $"The {field} must be a JSON object.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException(field, $"The {field} is not valid JSON: {error.Message}", error);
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

    /// <summary>JSON can spell NUL and half a surrogate pair; text columns can hold neither.</summary>
    private static void CheckEscapes(ReadOnlySpan<byte> utf8, string field)
    {
        if (utf8.IndexOf("\\u"u8) < 0)
        {
            return;
        }

        var reader = new Utf8JsonReader(utf8, new JsonReaderOptions { MaxDepth = MaxDepth });
        while (reader.Read())
        {
            if (reader.ValueIsEscaped && reader.GetString()!.Contains('\0'))
            {
                throw new InputException(field, $"The {field} holds a NUL character (\\u0000), which cannot be stored.");
            }
        }
    }
}
