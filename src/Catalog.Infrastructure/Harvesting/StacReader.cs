using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>
/// Reads every Item below an address: a STAC API's landing page, collection, item list or search, or a static catalog.
/// A broken link in a static catalog is reported and passed over. A broken page of an API ends the read.
/// </summary>
internal sealed class StacReader(StacClient client)
{
    private const int ItemsAtOnce = 16;

    private static readonly string[] Filters = ["bbox", "datetime", "intersects", "collections", "ids", "filter", "query"];

    /// <param name="resume">The next request of a read that was cut off.</param>
    /// <param name="since">
    /// Asks an API only for Items acquired from then on, unless the address has a datetime of its own.
    /// </param>
    public async IAsyncEnumerable<StacPage> ReadAsync(
        Uri start, StacRequest? resume, DateTimeOffset? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var secrets = UrlSecrets.LikelyOf(start);
        var first = await client.TryResumeAsync(resume, cancellation) ?? await OpenAsync(start, since, cancellation);
        if (first.Features is null && Array.Find(Filters, name => Queries.Find(start, name) is not null) is { } filter)
        {
            throw new InputException("source", $"{first.Name} is no STAC API that can be searched, so {filter} cannot apply.");
        }

        var pages = first.Features is null
            ? WalkAsync(first, secrets, cancellation)
            : client.PagesAsync(first, secrets, cancellation);
        await foreach (var page in pages)
        {
            yield return page;
        }
    }

    private static bool IsListing(Uri url) =>
        url.Scheme is "http" or "https" && url.Segments[^1].TrimEnd('/') is "items" or "search";

    /// <summary>
    /// An API's collection lists its Items, and its landing page has a search; a saved copy of either has only links.
    /// </summary>
    private async Task<StacDocument> OpenAsync(Uri start, DateTimeOffset? since, CancellationToken cancellation)
    {
        if (IsListing(start))
        {
            return await ListAsync(start, since, cancellation);
        }

        var document = await client.GetAsync(new StacRequest(start.AbsoluteUri), cancellation);
        if (document.Features is not null || start.IsFile
            || document.Links("items").Concat(document.Links("search")).FirstOrDefault() is not { } listing)
        {
            return document;
        }

        // What was asked of the collection is meant for its Items. Its token is not meant for another host.
        var query = listing.Authority == start.Authority ? start.Query : UrlSecrets.LikelyOf(start).RemoveFrom(start.Query);
        var pairs = Queries.PairsOf(query);
        var bare = pairs.Select(Queries.NameOf).Aggregate(listing, Queries.Without);
        var page = await ListAsync(Queries.WithMissing(bare, pairs), since, cancellation);
        return page.Features is not null ? page : throw page.NotAList();
    }

    private async Task<StacDocument> ListAsync(Uri listing, DateTimeOffset? since, CancellationToken cancellation)
    {
        var url = Queries.WithMissing(listing, $"limit={StacClient.PageSize}");
        if (since is { } start)
        {
            url = Queries.WithMissing(url, $"datetime={Uri.EscapeDataString($"{Instants.Format(start)}/..")}");
        }

        return await client.GetPageAsync(new StacRequest(url.AbsoluteUri), StacClient.PageSize, cancellation);
    }

    private async IAsyncEnumerable<StacPage> WalkAsync(
        StacDocument root, UrlSecrets secrets, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (!root.HoldsItems && root.Json.StringAt("stac_version") is null)
        {
            throw new InputException("source", $"{root.Name} is not a STAC catalog, collection, search or Item.");
        }

        var seen = new HashSet<string> { root.Location.AbsoluteUri };
        var waiting = new Stack<Uri>();
        List<StacDocument> documents = [root];
        while (true)
        {
            var pages = documents.Where(document => document.HoldsItems).Select(document => document.ToPage(secrets)).ToList();
            yield return new StacPage([.. pages.SelectMany(page => page.Items)], [.. pages.SelectMany(page => page.Failures)])
            {
                TokenOrigins = [.. pages.SelectMany(page => page.TokenOrigins)],
            };

            var links = documents.Where(document => !document.HoldsItems)
                .SelectMany(catalog => catalog.Links("item").Concat(catalog.Links("child")));
            foreach (var link in links.Where(link => seen.Add(link.AbsoluteUri)).Reverse())
            {
                waiting.Push(link);
            }

            if (waiting.Count == 0)
            {
                yield break;
            }

            var batch = Enumerable.Range(0, Math.Min(ItemsAtOnce, waiting.Count)).Select(_ => waiting.Pop()).ToList();
            var results = await Task.WhenAll(batch.Select(link => TryGetAsync(link, root.Location, cancellation)));
            documents = [.. results.Select(result => result.Document).OfType<StacDocument>()];
            var broken = results.Where(result => result.Document is null).Select(result => (result.Source, result.Cause));
            yield return new StacPage([], [.. broken]);
        }
    }

    private async Task<(StacDocument? Document, string Source, string Cause)> TryGetAsync(
        Uri link, Uri root, CancellationToken cancellation)
    {
        try
        {
            return link.IsFile && !root.IsFile
                ? (null, Downloader.Describe(link), "A catalog on the web may not link to a local file.")
                : (await client.GetAsync(new StacRequest(link.AbsoluteUri), cancellation), "", "");
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return (null, Downloader.Describe(link), IoFaults.Explain(error));
        }
    }
}
