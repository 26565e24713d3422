using System.Text.Json.Nodes;

namespace Catalog.Testing;

internal static class RealItems
{
    private static readonly string[] Folders = ["data/masks", "data/metadata", "samples/providers", "stac/stac-examples"];

    /// <summary>Every STAC Item in the shared JSON files, alone or in a list.</summary>
    public static List<JsonObject> All() =>
    [
        .. Folders.SelectMany(folder => Directory.GetFiles(SharedData.PathOf(folder), "*json", SearchOption.AllDirectories))
            .Order(StringComparer.Ordinal)
            .Select(File.ReadAllText)
            .Where(text => text.Contains("\"stac_version\"", StringComparison.Ordinal))
            .SelectMany(text => ItemsIn(JsonNode.Parse(text))),
    ];

    private static IEnumerable<JsonObject> ItemsIn(JsonNode? json) => json switch
    {
        JsonObject item when item["type"]?.ToString() == "Feature" => [item.DeepClone().AsObject()],
        JsonObject page => ItemsIn(page["features"]),
        JsonArray list => list.SelectMany(ItemsIn),
        _ => [],
    };
}
