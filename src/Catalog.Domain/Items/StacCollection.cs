using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>Checks a client's STAC Collection and completes it, so that an id alone makes a valid one.</summary>
internal static class StacCollection
{
    /// <summary>Tidies the collection in place and returns its id.</summary>
    public static string Normalize(JsonObject collection)
    {
        if (collection["type"] is not null && collection.StringAt("type") != "Collection")
        {
            throw new InputException("type", "A collection has the type 'Collection'.");
        }

        var id = Identifiers.Check(collection.StringAt("id"), "collection id");
        collection["type"] = "Collection";
        collection["stac_version"] ??= StacItem.StacVersion;
        collection["description"] ??= $"The scenes of {id}.";
        collection["license"] ??= "various";
        collection["extent"] ??= new JsonObject();
        collection["links"] ??= new JsonArray();
        foreach (var name in (string[])["stac_version", "description", "license", "title"])
        {
            if (collection[name] is not null && collection.StringAt(name) is null)
            {
                throw new InputException(name, $"{name} must be a JSON string.");
            }
        }

        CompleteExtent(collection["extent"] as JsonObject ?? throw new InputException("extent", "extent must be a JSON object."));
        if (collection["links"] is not JsonArray links
            || links.Any(link => link.StringAt("rel") is null || link.StringAt("href") is null))
        {
            throw new InputException("links", "links is a list, and every link needs a rel and an href.");
        }

        links.RemoveAll(link => StacLinks.PlacesCollection(link.StringAt("rel")));
        return id;
    }

    private static void CompleteExtent(JsonObject extent)
    {
        extent["spatial"] ??= new JsonObject { ["bbox"] = new JsonArray(new JsonArray(-180, -90, 180, 90)) };
        extent["temporal"] ??= new JsonObject { ["interval"] = new JsonArray(new JsonArray(null, null)) };
        if (FirstOf(extent["spatial"], "bbox") is not { Count: 4 or 6 } box
            || !box.All(edge => edge?.GetValueKind() == System.Text.Json.JsonValueKind.Number))
        {
            throw new InputException("extent.spatial", "The spatial extent looks like {\"bbox\": [[west, south, east, north]]}.");
        }

        if (FirstOf(extent["temporal"], "interval") is not { Count: 2 } interval || !interval.All(IsTimeOrOpen))
        {
            throw new InputException(
                "extent.temporal", "The temporal extent looks like {\"interval\": [[start, end]]}; an open end is null.");
        }
    }

    private static JsonArray? FirstOf(JsonNode? part, string name) =>
        part is JsonObject members && members[name] is JsonArray { Count: > 0 } list ? list[0] as JsonArray : null;

    private static bool IsTimeOrOpen(JsonNode? end) =>
        end is null || (end is JsonValue value && value.TryGetValue(out DateTimeOffset _));
}
