using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>
/// Reads every Item below an address: a STAC API's landing page, collection, item list or search, or a static catalog.
/// A broken link in a static catalog is reported and passed over. A broken page of an API ends the read.
/// </summary>
internal sealed class StacReader(Downloader downloader)
{
    private const int MaxDocumentBytes = 128 << 20;
    private const int ItemsAtOnce = 16;

    /// <summary>APIs give ten Items a page unless asked, and the strictest refuse more than this.</summary>
    private const int PageSize = 100;

    /// <param name="resume">The next request of a read that was cut off.</param>
    /// <param name="since">
    /// Asks an API only for Items acquired from then on, unless the address has a datetime of its own.
    /// </param>
    public async IAsyncEnumerable<StacPage> ReadAsync(
        Uri start, StacRequest? resume, DateTimeOffset? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var first = await TryResumeAsync(resume, cancellation)
            ?? await GetAsync(IsListing(start) ? Narrow(start, since) : new StacRequest(start.AbsoluteUri), cancellation);
        var listing = first.Features is not null ? first : await ListingOfAsync(first, since, cancellation);
        var pages = listing is null ? WalkAsync(first, cancellation) : PageAsync(listing, cancellation);
        await foreach (var page in pages)
        {
            yield return page;
        }
    }

    private static bool IsListing(Uri url) =>
        url.Scheme is "http" or "https" && url.Segments[^1].TrimEnd('/') is "items" or "search";

    private static StacRequest Narrow(Uri listing, DateTimeOffset? since)
    {
        var query = listing.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).ToList();
        if (!query.Exists(pair => pair.StartsWith("limit=", StringComparison.Ordinal)))
        {
            query.Add($"limit={PageSize}");
        }

        if (since is { } start && !query.Exists(pair => pair.StartsWith("datetime=", StringComparison.Ordinal)))
        {
            query.Add($"datetime={Uri.EscapeDataString($"{Instants.Format(start)}/..")}");
        }

        return new StacRequest($"{listing.GetLeftPart(UriPartial.Path)}?{string.Join('&', query)}");
    }

    private static StacRequest? NextOf(Document page)
    {
        var link = page.Json.ArrayAt("links").FirstOrDefault(link => link.StringAt("rel") == "next");
        if (SourceItems.Resolve(page.Location, link.StringAt("href")) is not { } url)
        {
            return null;
        }

        if (!"POST".Equals(link.StringAt("method"), StringComparison.OrdinalIgnoreCase))
        {
            return new StacRequest(url.AbsoluteUri);
        }

        var merges = link.Member("merge")?.ToJsonString() == "true" || link.Member("body") is null;
        var body = merges && page.Request.Body is { } earlier ? JsonNode.Parse(earlier)!.AsObject() : [];
        foreach (var (name, value) in link.Member("body") as JsonObject ?? [])
        {
            body[name] = value?.DeepClone();
        }

        // A merge after a GET builds on that request's query.
        var keepsQuery = merges && page.Request.Body is null && url.Query.Length == 0;
        return new StacRequest(url.AbsoluteUri + (keepsQuery ? page.Location.Query : ""), body.ToJsonString());
    }

    private static StacPage ItemsOf(Document document, StacRequest? next = null)
    {
        var features = document.Features;
        var items = features?.OfType<JsonObject>().ToList() ?? [document.Json];
        var source = Downloader.Describe(document.Location);
        var others = Enumerable.Repeat(
            (source, "One of its features is not a JSON object."), (features?.Count ?? 1) - items.Count);
        var matched = document.Json["numberMatched"] ?? document.Json["context"].Member("matched");
        return new StacPage(
            [.. items.Select(item => (item, document.Location))],
            [.. others],
            next,
            matched is JsonValue value && value.TryGetValue(out long count) ? count : null);
    }

    /// <summary>Null when the API no longer takes that request, as when its token has expired.</summary>
    private async Task<Document?> TryResumeAsync(StacRequest? request, CancellationToken cancellation)
    {
        try
        {
            return request is null ? null : await GetAsync(request, cancellation);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>
    /// An API's collection lists its Items, and its landing page has a search; a saved copy of either has only links.
    /// </summary>
    private async Task<Document?> ListingOfAsync(Document document, DateTimeOffset? since, CancellationToken cancellation) =>
        !document.Location.IsFile && document.Links("items").Concat(document.Links("search")).FirstOrDefault() is { } listing
            ? await GetAsync(Narrow(listing, since), cancellation)
            : null;

    private async IAsyncEnumerable<StacPage> PageAsync(Document page, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var seen = new HashSet<StacRequest> { page.Request };
        while (true)
        {
            var source = Downloader.Describe(page.Location);
            if (page.Features is not { } features)
            {
                throw new InputException("source", $"{source} is not a list of STAC Items: it has no features.");
            }

            // Some APIs link onward from the empty page after the last. A saved page's link leads back to the API it came from.
            var next = features.Count == 0 || page.Location.IsFile ? null : NextOf(page);
            yield return ItemsOf(page, next);
            if (next is null)
            {
                yield break;
            }

            if (!seen.Add(next) || new Uri(next.Url).IsFile)
            {
                throw new InputException(
                    "source", $"The next link of {source} leads back to an earlier page, or out of the API.");
            }

            page = await GetAsync(next, cancellation);
        }
    }

    private async IAsyncEnumerable<StacPage> WalkAsync(Document root, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (!root.HoldsItems && root.Json.StringAt("stac_version") is null)
        {
            throw new InputException(
                "source", $"{Downloader.Describe(root.Location)} is not a STAC catalog, collection, search or Item.");
        }

        var seen = new HashSet<string> { root.Location.AbsoluteUri };
        var waiting = new Stack<Uri>();
        List<Document> documents = [root];
        while (true)
        {
            var pages = documents.Where(document => document.HoldsItems).Select(document => ItemsOf(document)).ToList();
            yield return new StacPage([.. pages.SelectMany(page => page.Items)], [.. pages.SelectMany(page => page.Failures)]);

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
            documents = [.. results.Select(result => result.Document).OfType<Document>()];
            var broken = results.Where(result => result.Document is null).Select(result => (result.Source, result.Cause));
            yield return new StacPage([], [.. broken]);
        }
    }

    private async Task<(Document? Document, string Source, string Cause)> TryGetAsync(
        Uri link, Uri root, CancellationToken cancellation)
    {
        try
        {
            return link.IsFile && !root.IsFile
                ? (null, Downloader.Describe(link), "A catalog on the web may not link to a local file.")
                : (await GetAsync(new StacRequest(link.AbsoluteUri), cancellation), "", "");
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return (null, Downloader.Describe(link), IoFaults.Explain(error));
        }
    }

    private async Task<Document> GetAsync(StacRequest request, CancellationToken cancellation)
    {
        using var content = new MemoryStream();
        var location = await downloader.CopyAsync(new Uri(request.Url), content, MaxDocumentBytes, request.Body, cancellation);
        var name = Downloader.Describe(location);
        var text = TextDecoder.Decode(content.GetBuffer().AsSpan(0, (int)content.Length), name);
        return JsonText.Parse(text, name) is JsonObject json
            ? new Document(request, location, json)
            : throw new InputException("source", $"{name} is not a JSON object.");
    }

    private sealed record Document(StacRequest Request, Uri Location, JsonObject Json)
    {
        public bool HoldsItems => Json.StringAt("type") is "Feature" or "FeatureCollection" || Json.ContainsKey("geometry");

        /// <summary>Null for an Item, even one with a member of that name.</summary>
        public JsonArray? Features => Json.StringAt("type") == "Feature" ? null : Json["features"] as JsonArray;

        /// <summary>Catalogs link to HTML twins of their documents too.</summary>
        public IEnumerable<Uri> Links(string relation) => Json.ArrayAt("links")
            .Where(
                link =>
                    link.StringAt("rel") == relation
                    && link.StringAt("type")?.Contains("json", StringComparison.Ordinal) != false)
            .Select(link => SourceItems.Resolve(Location, link.StringAt("href")))
            .OfType<Uri>();
    }
}
