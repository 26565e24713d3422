using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Sources;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Following;

/// <summary>One search of a source's API. A member that is null is not asked for.</summary>
internal sealed record SourceSearch(Source Source, string? Collection, Envelope? Box = null, string? Period = null)
{
    private const int CollectionsNamed = 20;

    public int Limit { get; init; } = StacClient.PageSize;

    private double[]? Edges => Box is null ? null : [Box.MinX, Box.MinY, Box.MaxX, Box.MaxY];

    private string CollectionUrl => $"{Source.Api}/collections/{Uri.EscapeDataString(Collection!)}";

    /// <summary>Searches by GET, by POST where only that is taken, or else in the collection's list.</summary>
    public async Task<StacDocument> FirstPageAsync(StacClient client, CancellationToken cancellation)
    {
        try
        {
            return await client.GetPageAsync(Get($"{Source.Api}/search", Collection), Limit, cancellation);
        }
        catch (RefusedException refusal) when (refusal.Status == HttpStatusCode.MethodNotAllowed)
        {
            return await client.GetPageAsync(Post(), Limit, cancellation);
        }
        catch (RefusedException refusal) when (Collection is not null && IsMissing(refusal))
        {
            return await ListAsync(client, cancellation);
        }
    }

    /// <summary>Most APIs answer a search of a collection that they do not have with no Items, and no error.</summary>
    /// <exception cref="InputException">The source says that it has no such collection.</exception>
    public async Task RequireCollectionAsync(StacClient client, CancellationToken cancellation)
    {
        if (await TryGetAsync(client, CollectionUrl, cancellation) is not null
            || await TryGetAsync(client, $"{Source.Api}/collections", cancellation) is not { } list)
        {
            return;
        }

        var ids = list.ArrayAt("collections").Select(collection => collection.StringAt("id")).OfType<string>().ToList();
        if (ids.Count > 0 && !ids.Contains(Collection!))
        {
            var start = string.Concat(Collection!.Take(3));
            var likely = ids.OrderByDescending(id => id.StartsWith(start, StringComparison.OrdinalIgnoreCase));
            var names = string.Join(", ", likely.Take(CollectionsNamed).Select(Quoting.Quote));
            throw new InputException(
                "source_collection",
                $"The source '{Source.Name}' has no collection {Quoting.Quote(Collection!)}. "
                + $"It has {names}{(ids.Count > CollectionsNamed ? " and more" : "")}.");
        }
    }

    private static bool IsMissing(RefusedException refusal) =>
        refusal.Status is HttpStatusCode.NotFound or HttpStatusCode.NotImplemented;

    private static async Task<JsonObject?> TryGetAsync(StacClient client, string url, CancellationToken cancellation)
    {
        try
        {
            return (await client.GetAsync(new StacRequest(url), cancellation)).Json;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private async Task<StacDocument> ListAsync(StacClient client, CancellationToken cancellation)
    {
        try
        {
            return await client.GetPageAsync(Get($"{CollectionUrl}/items", collection: null), Limit, cancellation);
        }
        catch (RefusedException refusal) when (IsMissing(refusal))
        {
            await RequireCollectionAsync(client, cancellation);
            throw new InputException(
                "url", $"{Source.Api} has no search, and no list of that collection. Is it the root of a STAC API?", refusal);
        }
    }

    private StacRequest Get(string url, string? collection)
    {
        (string Name, string? Value)[] parameters =
        [
            ("collections", collection),
            ("bbox", Edges is null ? null : string.Join(',', Edges.Select(edge => edge.ToString(CultureInfo.InvariantCulture)))),
            ("datetime", Period),
            ("limit", $"{Limit}"),
        ];
        var pairs = parameters.Where(pair => pair.Value is not null)
            .Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value!)}");
        return new StacRequest($"{url}?{string.Join('&', pairs)}");
    }

    private StacRequest Post()
    {
        var body = new JsonObject
        {
            ["collections"] = Collection is null ? null : new JsonArray(Collection),
            ["bbox"] = Edges is null ? null : new JsonArray([.. Edges.Select(edge => (JsonNode)edge)]),
            ["datetime"] = Period,
            ["limit"] = Limit,
        };
        body.Where(member => member.Value is null).ToList().ForEach(member => body.Remove(member.Key));
        return new StacRequest($"{Source.Api}/search", body.ToJsonString());
    }
}
