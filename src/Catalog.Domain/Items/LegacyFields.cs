using System.Text.Json.Nodes;

namespace Catalog.Domain.Items;

/// <summary>How an upgrade moves a field. What STAC 1.0 has no place for is kept under a prefix that no schema claims.</summary>
internal static class LegacyFields
{
    public const string Prefix = "legacy:";

    /// <summary>Moves fields under the prefix. A null says nothing, and just goes.</summary>
    public static void SetAside(JsonObject owner, params IEnumerable<string> names)
    {
        var moved = names.Where(owner.ContainsKey).ToHashSet();
        if (moved.Count == 0)
        {
            return;
        }

        // Removing a field shifts all that follow it, so one by one, thousands of them would take minutes.
        var fields = owner.ToLookup(field => moved.Contains(field.Key));
        owner.Clear();
        foreach (var (name, value) in fields[false])
        {
            owner[name] = value;
        }

        foreach (var (name, value) in fields[true].Where(field => field.Value is not null))
        {
            var free = Prefix + name;
            while (owner.ContainsKey(free))
            {
                free = Prefix + free;
            }

            owner[free] = value;
        }
    }

    /// <summary>Replaces an old field by a new one. Where the new one is there already and differs, it stands.</summary>
    public static void Replace(JsonObject owner, string old, string current, JsonNode? value)
    {
        if (owner[current] is null)
        {
            owner[current] = value?.DeepClone();
        }

        if (JsonNode.DeepEquals(owner[current], value))
        {
            owner.Remove(old);
        }
        else
        {
            SetAside(owner, old);
        }
    }
}
