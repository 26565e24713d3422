using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>How a parameter is written in a query string.</summary>
internal enum ParameterForm
{
    Text,
    Number,
    Flag,
    TextList,
    NumberList,
    Json,
    Filter,
    Sort,
    Fields,
}

internal sealed record SearchParameter(string Name, ParameterForm Form, string Description);

/// <summary>
/// The parameters that one kind of search takes. A GET's query string is read by first turning it into a POST's body.
/// </summary>
internal sealed partial class SearchParameters
{
    private static readonly JsonDocumentOptions JsonOptions = new() { MaxDepth = SearchLimits.JsonDepth };

    private readonly Dictionary<string, SearchParameter> _byName;

    private SearchParameters(SearchParameter[] all)
    {
        All = all;
        _byName = all.ToDictionary(parameter => parameter.Name);
    }

    public IReadOnlyList<SearchParameter> All { get; }

    internal IReadOnlyCollection<string> Names => _byName.Keys;

    /// <summary>The body of the POST to /search that means the same as this query string.</summary>
    public static JsonElement ToJson(IEnumerable<KeyValuePair<string, string>> query) => Scenes.BodyOf(query);

    public JsonElement BodyOf(IEnumerable<KeyValuePair<string, string>> query)
    {
        var body = new JsonObject();
        foreach (var values in query.GroupBy(pair => pair.Key, pair => pair.Value))
        {
            var parameter = _byName.GetValueOrDefault(values.Key) ?? throw JsonInput.Unknown(values.Key, Names);
            if (values.Distinct().Count() > 1 && parameter.Form is not (ParameterForm.TextList or ParameterForm.Fields))
            {
                throw new InputException(values.Key, $"{values.Key} is given more than once.");
            }

            // A form sends the boxes that were left empty.
            string text = string.Join(',', values.Distinct());
            if (!string.IsNullOrWhiteSpace(text) || parameter.Form == ParameterForm.Fields)
            {
                body[parameter.Name] = Convert(parameter, text);
            }
        }

        return ParseJson(body.ToJsonString(), "filter");
    }

    public static JsonElement ParseJson(string text, string field)
    {
        try
        {
            return JsonElement.Parse(text, JsonOptions);
        }
        catch (JsonException error)
        {
            var place = error.LineNumber is { } line ? $" at line {line + 1}, byte {error.BytePositionInLine + 1}" : "";
            throw new InputException(
                field, $"{field} is not valid JSON{place}. It may be cut short, nested too deep, or name a member twice.", error);
        }
    }

    private static JsonNode? Convert(SearchParameter parameter, string text) => parameter.Form switch
    {
        ParameterForm.Number => Number(text, parameter.Name),
        ParameterForm.Flag => bool.TryParse(text, out bool flag) ? flag : (JsonNode)text,
        ParameterForm.TextList => ArrayOf(JsonInput.SplitList(text, parameter.Name), item => item),
        ParameterForm.NumberList => ArrayOf(text.Split(','), item => Number(item, parameter.Name)),
        ParameterForm.Json => Embed(text, parameter.Name),
        ParameterForm.Filter when text.TrimStart().StartsWith('{') => Embed(text, parameter.Name),
        ParameterForm.Sort => ArrayOf(JsonInput.SplitList(text, parameter.Name), SortKey),
        ParameterForm.Fields => Fields(JsonInput.SplitList(text, parameter.Name)),
        _ => text,
    };

    private static JsonArray ArrayOf(IEnumerable<string> items, Func<string, JsonNode> convert) => [.. items.Select(convert)];

    private static JsonNode Number(string text, string field) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw new InputException(field, $"{field} needs a number such as 12.5 where it has {Quoting.Quote(text)}.");

    private static JsonObject Embed(string text, string field)
    {
        var json = ParseJson(text, field);
        json.RequireUnicode(field);
        return json.ValueKind == JsonValueKind.Object ? JsonObject.Create(json)! : throw json.IsNot("a JSON object", field);
    }

    /// <summary>A '+' that the URL did not encode arrives as a space, and is trimmed before this.</summary>
    private static JsonObject SortKey(string key) =>
        new() { ["field"] = key.TrimStart('+', '-'), ["direction"] = key.StartsWith('-') ? "desc" : "asc" };

    private static JsonObject Fields(string[] names)
    {
        var excluded = names.ToLookup(name => name.StartsWith('-'));
        var fields = new JsonObject { ["exclude"] = ArrayOf(excluded[true], name => name[1..]) };
        if (excluded[false].Any())
        {
            fields["include"] = ArrayOf(excluded[false], name => name.TrimStart('+'));
        }

        return fields;
    }
}
