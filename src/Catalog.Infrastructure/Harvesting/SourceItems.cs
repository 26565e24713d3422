using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>Makes an Item that was found elsewhere fit to be stored here.</summary>
internal static class SourceItems
{
    /// <summary>
    /// Relative hrefs would lead nowhere from here, so they become absolute. The source's own address is kept as a via link.
    /// </summary>
    /// <param name="location">Where the Item was read; null when that place will not last.</param>
    public static void Adopt(JsonObject item, Uri? location, string collection)
    {
        item["collection"] = collection;
        RewriteSlashes(item);
        var links = item["links"] as JsonArray ?? [];
        var self = Resolve(location, links.FirstOrDefault(link => link.StringAt("rel") == "self").StringAt("href"));
        links.RemoveAll(link => StacLinks.PlacesItem(link.StringAt("rel")));

        var published = self is { Scheme: "http" or "https" or "s3" } ? self : null;
        var assets = (item["assets"] as JsonObject ?? []).Select(asset => asset.Value);
        foreach (var target in assets.Concat(links).OfType<JsonObject>())
        {
            if (target.StringAt("href") is { } href && !href.Contains("://", StringComparison.Ordinal)
                && Locate(href, location, published) is { } absolute)
            {
                target["href"] = absolute.AbsoluteUri;
            }
        }

        if (location is { IsFile: false } && self is not null && !links.Any(link => link.StringAt("href") == self.AbsoluteUri))
        {
            links.Add(new JsonObject { ["rel"] = "via", ["href"] = self.AbsoluteUri, ["type"] = "application/geo+json" });
        }
    }

    /// <summary>
    /// Removes what a catalog like this one measured, with a cloud cover that was its P and no provider's figure.
    /// </summary>
    public static void ForgetMeasures(JsonObject item)
    {
        if (item["properties"] is not JsonObject properties)
        {
            return;
        }

        if (properties.ContainsKey(QualityProperties.CloudPercent)
            && !properties.ContainsKey(QualityProperties.CloudCoverDifference))
        {
            properties.Remove(ItemProperties.CloudCoverName);
        }

        properties.Select(property => property.Key).Where(name => QualityExtension.Find(name) is not null).ToList()
            .ForEach(name => properties.Remove(name));
    }

    /// <summary>Null for an href that is missing or no address.</summary>
    public static Uri? Resolve(Uri? origin, string? href) =>
        href is not null && origin is not null && Uri.TryCreate(origin, href, out var address) ? address : null;

    /// <summary>
    /// A local copy has its files beside it, or only some of them, and the rest are where it was published. Null when neither
    /// tells where a file is: its href then stays as it was written.
    /// </summary>
    private static Uri? Locate(string href, Uri? location, Uri? published)
    {
        var beside = Resolve(location, href);
        if (location is { IsFile: true } && beside is { IsFile: true } && Path.Exists(beside.LocalPath))
        {
            return beside;
        }

        return Resolve(published ?? location, href) is { IsFile: false } remote ? remote : null;
    }

    /// <summary>Maxar's ids hold slashes, and ours cannot. The fingerprint keeps a/b_c apart from a_b/c.</summary>
    private static void RewriteSlashes(JsonObject item)
    {
        if (item.StringAt("id") is { } id && id.AsSpan().ContainsAny('/', '\\') && item["properties"] is JsonObject properties)
        {
            item["id"] = Identifiers.WithFingerprint(id.Replace('/', '_').Replace('\\', '_'), id);
            properties["original_id"] = id;
        }
    }
}
