using System.Runtime.InteropServices;
using System.Text.Json;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>Reads a JSON value as the type that a parameter needs, or refuses it in the parameter's name.</summary>
internal static class JsonInput
{
    public static string Text(this JsonElement json, string field) =>
        json.ValueKind == JsonValueKind.String ? CheckText(json.GetString()!, field) : throw json.IsNot("text", field);

    public static double Number(this JsonElement json, string field) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw json.IsNot("a number", field);

    public static bool Flag(this JsonElement json, string field) =>
        json.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? json.GetBoolean()
            : throw json.IsNot("true or false", field);

    /// <summary>Clients that share code between GET and POST send a list as one text with commas.</summary>
    public static string[] Texts(this JsonElement json, string field) => json.ValueKind == JsonValueKind.String
        ? SplitList(json.Text(field), field)
        : [.. json.Items(field).Select(item => item.Text(field))];

    public static string[] SplitList(string text, string field)
    {
        string[] items = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return items.Length <= SearchLimits.ListLength ? items : throw TooLong(field);
    }

    public static double[] Numbers(this JsonElement json, string field) =>
        [.. json.Items(field).Select(item => item.Number(field))];

    public static JsonElement.ArrayEnumerator Items(this JsonElement json, string field)
    {
        if (json.ValueKind != JsonValueKind.Array)
        {
            throw json.IsNot("an array", field);
        }

        return json.GetArrayLength() <= SearchLimits.ListLength
            ? json.EnumerateArray()
            : throw TooLong(field);
    }

    public static JsonElement.ObjectEnumerator Members(this JsonElement json, string field) =>
        json.ValueKind == JsonValueKind.Object ? json.EnumerateObject() : throw json.IsNot("a JSON object", field);

    /// <summary>Many clients send null for a member that they do not use.</summary>
    public static JsonElement? Member(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>Refuses a misspelt or repeated member, either of which would otherwise be ignored.</summary>
    public static void RequireOnly(this JsonElement json, IReadOnlyCollection<string> known, string field)
    {
        HashSet<string> seen = [];
        foreach (var member in json.Members(field))
        {
            if (!known.Contains(member.Name))
            {
                throw Unknown(member.Name, known);
            }

            if (!seen.Add(member.Name))
            {
                throw new InputException(member.Name, $"{member.Name} is given more than once.");
            }
        }
    }

    /// <summary>JSON can spell half of a UTF-16 pair, and reading or copying such a string throws.</summary>
    public static void RequireUnicode(this JsonElement json, string field)
    {
        var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(json), new() { MaxDepth = SearchLimits.JsonDepth });
        try
        {
            while (reader.Read())
            {
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            }
        }
        catch (InvalidOperationException error)
        {
            throw new InputException(field, $"{field} holds text that is not valid Unicode.", error);
        }
    }

    public static InputException Unknown(string name, IReadOnlyCollection<string> known) =>
        new(ErrorHints.Shorten(name), $"Unknown parameter {Quoting.Quote(name)}. {ErrorHints.Suggest(name, known)}");

    /// <summary>PostgreSQL text cannot hold the NUL character.</summary>
    public static string CheckText(string text, string field) =>
        text.Contains('\0') ? throw new InputException(field, $"{field} holds a NUL character.") : text;

    public static InputException IsNot(this JsonElement json, string wanted, string field) =>
        new(field, $"{field} needs {wanted} where it has {ErrorHints.Shorten(json.GetRawText())}.");

    private static InputException TooLong(string field) =>
        new(field, $"{field} has more than {SearchLimits.ListLength} entries.");
}
