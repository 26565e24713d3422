using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>A document of another catalog: an Item, a page of them, a collection or a catalog.</summary>
/// <param name="Location">The address that answered.</param>
internal sealed record StacDocument(StacRequest Request, Uri Location, JsonObject Json)
{
    /// <summary>Whether it is a smaller page than was first asked for.</summary>
    public bool WasShrunk { get; init; }

    public string Name => Downloader.Describe(Location);

    public bool HoldsItems => Json.StringAt("type") is "Feature" or "FeatureCollection" || Json.ContainsKey("geometry");

    /// <summary>Null for an Item, even one with a member of that name.</summary>
    public JsonArray? Features => Json.StringAt("type") == "Feature" ? null : Json["features"] as JsonArray;

    /// <summary>Catalogs link to HTML twins of their documents too.</summary>
    public IEnumerable<Uri> Links(string relation) => Json.ArrayAt("links")
        .Where(link => link.StringAt("rel") == relation)
        .Where(link => link.StringAt("type")?.Contains("json", StringComparison.Ordinal) != false)
        .Select(link => SourceItems.Resolve(Location, link.StringAt("href")))
        .OfType<Uri>();

    public InputException NotAList() => new("source", $"{Name} is not a list of STAC Items: it has no features.");

    public StacRequest? Next()
    {
        // Some APIs link onward from the empty page after the last. A saved page's link leads back to the API it came from.
        var link = Json.ArrayAt("links").FirstOrDefault(link => link.StringAt("rel") == "next");
        if (Features is [] || Location.IsFile || SourceItems.Resolve(Location, link.StringAt("href")) is not { } url)
        {
            return null;
        }

        if (!"POST".Equals(link.StringAt("method"), StringComparison.OrdinalIgnoreCase))
        {
            return new StacRequest(url.AbsoluteUri);
        }

        var merges = link.Member("merge")?.ToJsonString() == "true" || link.Member("body") is null;
        var body = merges && Request.Body is { } earlier ? JsonNode.Parse(earlier)!.AsObject() : [];
        foreach (var (name, value) in link.Member("body") as JsonObject ?? [])
        {
            body[name] = value?.DeepClone();
        }

        // A merge after a GET builds on that request's query.
        var keepsQuery = merges && Request.Body is null && url.Query.Length == 0;
        return new StacRequest(url.AbsoluteUri + (keepsQuery ? Location.Query : ""), body.ToJsonString());
    }

    /// <param name="secrets">These are taken out of the Items.</param>
    public StacPage ToPage(UrlSecrets secrets, StacRequest? next = null)
    {
        var items = Features?.OfType<JsonObject>().ToList() ?? [Json];
        var origins = new HashSet<string>();
        items.ForEach(item => secrets.RemoveFrom(item, origins));
        var location = secrets.IsEmpty ? Location : new Uri(secrets.RemoveFrom(Location.AbsoluteUri));
        var others = Enumerable.Repeat((Name, "One of its features is not a JSON object."), (Features?.Count ?? 1) - items.Count);
        var matched = Json["numberMatched"] ?? Json["context"].Member("matched");
        long? total = matched is JsonValue value && value.TryGetValue(out long count) ? count : null;
        return new StacPage([.. items.Select(item => (item, location))], [.. others], next, total) { TokenOrigins = origins };
    }
}
