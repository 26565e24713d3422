using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>What STAC 1.0 asks of the fields that have no prefix, for an Item that is being upgraded.</summary>
internal static partial class CommonFields
{
    private static readonly Dictionary<string, Func<JsonNode?, bool>> Rules = new()
    {
        ["title"] = Fits.Text,
        ["description"] = Fits.Text,
        ["platform"] = Fits.Text,
        ["constellation"] = Fits.Text,
        ["mission"] = Fits.Text,
        ["instruments"] = Fits.List(Fits.Text),
        ["gsd"] = value => Fits.NumberIn(value) > 0,
        ["license"] = value => License().IsMatch(value.AsString() ?? ""),
        ["providers"] = Fits.List(provider => provider.StringAt("name") is { Length: > 0 }),
        ["created"] = IsInUtc,
        ["updated"] = IsInUtc,
    };

    /// <summary>Null for anything that is not a time.</summary>
    public static DateTimeOffset? TimeIn(JsonNode? value)
    {
        try
        {
            return value.AsString() is { } text ? Instants.Parse(text, "time") : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    public static void Conform(JsonObject fields)
    {
        if (fields.StringAt("instruments") is { } only)
        {
            fields["instruments"] = new JsonArray(only);
        }

        foreach (var name in (string[])["created", "updated"])
        {
            if (!IsInUtc(fields[name]) && TimeIn(fields[name]) is { } time)
            {
                fields[name] = Instants.Format(time);
            }
        }

        foreach (var (name, _) in Rules.Where(rule => fields.ContainsKey(rule.Key) && !rule.Value(fields[rule.Key])))
        {
            LegacyFields.SetAside(fields, name);
        }
    }

    private static bool IsInUtc(JsonNode? value) => UtcTime().IsMatch(value.AsString() ?? "") && TimeIn(value) is not null;

    [GeneratedRegex(@"^[A-Za-z0-9_.+-]+\z")]
    private static partial Regex License();

    [GeneratedRegex(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:00)\z")]
    private static partial Regex UtcTime();
}
