using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Search;

/// <summary>The ranges and sets of values in some scenes of one collection, and scenes that between them have them all.</summary>
/// <param name="Cursor">Every transaction before this one had ended when the scenes were read.</param>
internal sealed record SceneSummary(ulong Cursor)
{
    /// <summary>A property with more values than this is left out, since a list that was cut short would not be true.</summary>
    public const int MostValues = 100;

    public Dictionary<string, (double Least, double Greatest)> Ranges { get; } = [];

    /// <summary>Each set holds at most one value more than <see cref="MostValues"/>.</summary>
    public Dictionary<string, HashSet<string>> Sets { get; } = [];

    /// <summary>The keys of a scene at each end of each range, and of one for each value of each set.</summary>
    public HashSet<long> Examples { get; } = [];

    /// <summary>Whether nothing that the other says is missing here.</summary>
    public bool Covers(SceneSummary other) =>
        other.Ranges.All(range => Ranges.TryGetValue(range.Key, out var own)
            && own.Least <= range.Value.Least && own.Greatest >= range.Value.Greatest)
        && other.Sets.All(set => Sets.TryGetValue(set.Key, out var own)
            && (own.Count > MostValues || own.IsSupersetOf(set.Value)));

    /// <summary>As the <c>summaries</c> of a STAC Collection.</summary>
    public JsonObject ToJson()
    {
        var json = new JsonObject();
        foreach (var (name, values) in Sets.Where(set => set.Value.Count <= MostValues))
        {
            json[name] = new JsonArray([.. values.Order(StringComparer.Ordinal).Select(value => (JsonNode)value)]);
        }

        foreach (var (name, (least, greatest)) in Ranges)
        {
            json[name] = new JsonObject { ["minimum"] = JsonReals.ToNode(least), ["maximum"] = JsonReals.ToNode(greatest) };
        }

        return json;
    }
}
