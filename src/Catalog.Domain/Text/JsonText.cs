using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Catalog.Domain.Text;

/// <summary>
/// JSON as people leave it after editing, with comments, trailing commas and Python's NaN, and reads that never throw on a
/// wrong type.
/// </summary>
internal static class JsonText
{
    private static readonly JsonDocumentOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
    };

    /// <param name="name">The file, for messages.</param>
    public static JsonNode Parse(string text, string name)
    {
        text = PythonJson.Mend(text);
        try
        {
            var node = JsonNode.Parse(text, documentOptions: Options);
            if (text.Contains("\\u", StringComparison.Ordinal))
            {
                _ = node?.ToJsonString(); // Strings are unescaped lazily: half a surrogate pair must fail here, not later.
            }

            return node ?? throw new InputException(name, $"{name} holds only null.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(name, JsonFaults.Describe(name, Encoding.UTF8.GetBytes(text), Options), error);
        }
    }

    /// <summary>A member of an object; null when it is missing or the node is no object.</summary>
    public static JsonNode? Member(this JsonNode? node, string name) => (node as JsonObject)?[name];

    /// <summary>A member that is a string; otherwise null.</summary>
    public static string? StringAt(this JsonNode? node, string name) => node.Member(name).AsString();

    /// <inheritdoc cref="StringAt(JsonNode?, string)"/>
    public static string? StringAt(this JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value)
        && value.ValueKind == JsonValueKind.String
            ? value.GetString()
            : null;

    public static string? AsString(this JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out string? text) ? text : null;

    /// <summary>The elements of an array member; none when it is missing or no array.</summary>
    public static IEnumerable<JsonNode> ArrayAt(this JsonNode? node, string name) =>
        (node.Member(name) as JsonArray)?.OfType<JsonNode>() ?? [];
}
