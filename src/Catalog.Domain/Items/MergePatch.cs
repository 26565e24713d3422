using System.Text.Json.Nodes;

namespace Catalog.Domain.Items;

/// <summary>JSON Merge Patch (RFC 7386): objects merge, null removes, anything else replaces.</summary>
internal static class MergePatch
{
    public static JsonObject Apply(JsonObject target, JsonObject patch)
    {
        foreach (var (name, value) in patch)
        {
            switch (value)
            {
                case null:
                    target.Remove(name);
                    break;
                case JsonObject members when target[name] is JsonObject existing:
                    Apply(existing, members);
                    break;
                case JsonObject members:
                    target[name] = Apply([], members);
                    break;
                default:
                    target[name] = value.DeepClone();
                    break;
            }
        }

        return target;
    }
}
