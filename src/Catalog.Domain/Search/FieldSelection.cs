using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Catalog.Domain.Search;

/// <summary>
/// The fields extension: which members of each result to return. The longer path wins, and at a tie inclusion does.
/// </summary>
internal sealed class FieldSelection
{
    private const string Field = "fields";
    private const int LongestPath = 16;

    private readonly Rule _root = new();

    /// <summary>The paths that were asked for by name, in order.</summary>
    public IReadOnlyList<string> Included { get; private init; } = [];

    public IReadOnlyList<string> Excluded { get; private init; } = [];

    internal static FieldSelection Read(JsonElement json, Queryables subject)
    {
        json.RequireOnly(["include", "exclude"], Field);
        string[] include = json.Member("include")?.Texts(Field) ?? [];
        string[] exclude = json.Member("exclude")?.Texts(Field) ?? [];
        if (include.Length + exclude.Length > SearchLimits.Fields)
        {
            throw new InputException(Field, $"fields names more than {SearchLimits.Fields} members.");
        }

        var selection = new FieldSelection { Included = include, Excluded = exclude };

        // Exclusions alone are taken from the whole document; an empty list of inclusions stands for the default set.
        selection._root.Keep = exclude.Length > 0 && !json.TryGetProperty("include", out _);
        selection.Mark(include.Length > 0 ? subject.IdentityFields : subject.DefaultFields, keep: true);
        selection.Mark(exclude.SelectMany(PathsOf), keep: false);
        selection.Mark(include.SelectMany(PathsOf), keep: true);
        return selection;
    }

    /// <summary>Whether a member at the top of a result is returned, whole or in part.</summary>
    public bool KeepsAnyOf(string member)
    {
        var rule = _root.Members.GetValueOrDefault(member);
        return (rule?.Keep ?? _root.Keep) == true || rule is { KeepsSome: true };
    }

    public void Write(JsonElement document, Utf8JsonWriter writer) => Write(document, _root, _root.Keep == true, writer);

    public JsonNode Apply(JsonObject document)
    {
        var kept = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(kept))
        {
            Write(JsonSerializer.SerializeToElement(document), writer);
        }

        return JsonNode.Parse(kept.WrittenSpan)!;
    }

    /// <summary>Clients name a property with or without <c>properties.</c> in front.</summary>
    private static string[] PathsOf(string name) =>
        name.Split('.')[0] is "properties" or "type" or "id" or "collection" or "geometry" or "bbox" or "links" or "assets"
            ? [name]
            : [name, $"properties.{name}"];

    private void Mark(IEnumerable<string> paths, bool keep)
    {
        foreach (string path in paths)
        {
            var rule = _root;
            foreach (string name in path.Split('.', LongestPath))
            {
                rule.KeepsSome |= keep;
                rule = rule.Members.TryGetValue(name, out var known) ? known : rule.Members[name] = new Rule();
            }

            rule.Keep = keep;
        }
    }

    private static void Write(JsonElement json, Rule rule, bool keepOthers, Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        foreach (var member in json.EnumerateObject())
        {
            var own = rule.Members.GetValueOrDefault(member.Name);
            bool keep = own?.Keep ?? keepOthers;
            if (own is { Members.Count: > 0 } && member.Value.ValueKind == JsonValueKind.Object && (keep || own.KeepsSome))
            {
                writer.WritePropertyName(member.Name);
                Write(member.Value, own, keep, writer);
            }
            else if (keep)
            {
                member.WriteTo(writer);
            }
        }

        writer.WriteEndObject();
    }

    private sealed class Rule
    {
        public Dictionary<string, Rule> Members { get; } = [];

        /// <summary>Null to do as the parent does.</summary>
        public bool? Keep { get; set; }

        public bool KeepsSome { get; set; }
    }
}
