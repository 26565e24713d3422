using System.Text.Json.Nodes;

namespace Catalog.Domain.Items;

/// <summary>How an upgrade moves a field. What STAC 1.0 has no place for is kept under a prefix that no schema claims.</summary>
internal static class LegacyFields
{
    public const string Prefix = "legacy:";

    /// <summary>Moves a field under the prefix. A null says nothing, and just goes.</summary>
    public static void SetAside(JsonObject owner, string name)
    {
        var value = owner[name];
        owner.Remove(name);
        if (value is null)
        {
            return;
        }

        var free = Prefix + name;
        while (owner.ContainsKey(free))
        {
            free = Prefix + free;
        }

        owner[free] = value;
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
