using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Api.Http;
using Catalog.Infrastructure.SavedSearches;

namespace Catalog.Api.SavedSearches;

internal sealed record SavedSearchList(IEnumerable<SavedSearchView> Searches);

internal sealed record SavedSearchView(string Id, DateTime Updated, bool Private, JsonObject Search, JsonObject[] Links)
{
    public static SavedSearchView Of(SavedSearch saved, Links links) => new(
        saved.Id,
        saved.Updated,
        saved.IsPrivate,
        saved.ReadBody(),
        [
            Http.Links.Link("self", links.To("searches", saved.Id)),
            Http.Links.Link("items", links.To("searches", saved.Id, "items"), MediaTypes.GeoJson),
            Http.Links.Link("monitor", links.To("searches", saved.Id, "new"), MediaTypes.GeoJson),
        ]);
}

/// <param name="More">Whether further matches are waiting.</param>
internal sealed record NewMatches(
    string Cursor, bool More, [property: JsonPropertyName("numberReturned")] int NumberReturned, JsonNode[] Features,
    JsonObject[] Links)
{
    [JsonPropertyOrder(-1)]
    public string Type { get; } = "FeatureCollection";
}
