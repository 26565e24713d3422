using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>Gets another catalog's documents, and pages through its lists of Items.</summary>
internal sealed class StacClient(Downloader downloader, Gateway gateway)
{
    /// <summary>APIs give ten Items a page unless asked, and the strictest refuse more than this.</summary>
    public const int PageSize = 100;

    private const int MaxDocumentBytes = 128 << 20;

    /// <summary>After this many good pages, a size that was halved is doubled again.</summary>
    private const int PagesBeforeGrowing = 20;

    public int MaxTries { get; init; } = FetchRequest.UsualTries;

    /// <summary>Whether a failure may be due to what is on the page, so that the API could serve another.</summary>
    public static bool MayBeThePagesFault(Exception error) => error switch
    {
        RefusedException refusal => refusal.Status == HttpStatusCode.RequestEntityTooLarge,
        FetchException { InnerException: ServerBusyException busy } => !busy.IsRateLimit,
        FetchException { InnerException: HttpRequestException broken } =>
            broken.HttpRequestError is HttpRequestError.ResponseEnded or HttpRequestError.Unknown,
        _ => error is FetchException,
    };

    public Task<StacDocument> GetAsync(StacRequest request, CancellationToken cancellation) =>
        GetAsync(request, MaxTries, cancellation);

    /// <summary>Null when there is no such request, or the API no longer takes it, as when its token has expired.</summary>
    public async Task<StacDocument?> TryResumeAsync(StacRequest? request, CancellationToken cancellation)
    {
        try
        {
            return request is null ? null : await GetPageAsync(request, PageSize, cancellation);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>
    /// A page that keeps failing is asked for at half its size, and so on down to one Item. Some APIs answer 502 when a page
    /// outgrows their gateway, and others time out.
    /// </summary>
    /// <param name="assumedSize">For a request that states none.</param>
    public async Task<StacDocument> GetPageAsync(StacRequest request, int assumedSize, CancellationToken cancellation)
    {
        for (var isShrunk = false; ; isShrunk = true)
        {
            var size = request.PageSize() ?? assumedSize;
            try
            {
                var page = await GetAsync(request, isShrunk ? Math.Min(2, MaxTries) : MaxTries, cancellation);
                return page with { WasShrunk = isShrunk };
            }
            catch (Exception error) when (size > 1 && MayBeThePagesFault(error))
            {
                request = request.Resized(size / 2);
            }
        }
    }

    /// <summary>A page and all that follow it.</summary>
    public async IAsyncEnumerable<StacPage> PagesAsync(
        StacDocument page, UrlSecrets secrets, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var seen = new HashSet<StacRequest> { page.Request };
        var size = page.Request.PageSize() ?? PageSize;
        var isShrunk = page.WasShrunk;
        for (var goodPages = 1; ; goodPages++)
        {
            if (page.Features is null)
            {
                throw page.NotAList();
            }

            var next = page.Next() is { } link ? link with { Url = gateway.Secrets.RemoveFrom(link.Url) } : null;
            yield return page.ToPage(secrets, next);
            if (next is null)
            {
                yield break;
            }

            if (!seen.Add(next) || new Uri(next.Url).IsFile)
            {
                throw new InputException(
                    "source", $"The next link of {page.Name} leads back to an earlier page, or out of the API.");
            }

            if (isShrunk && goodPages % PagesBeforeGrowing == 0 && !next.IsNumbered())
            {
                next = next.Resized(Math.Min(2 * size, PageSize));
            }

            page = await GetPageAsync(next, size, cancellation);
            size = page.Request.PageSize() ?? size;
            isShrunk = page.WasShrunk || (isShrunk && size < PageSize);
            if (page.WasShrunk)
            {
                seen.Clear();
            }
        }
    }

    private async Task<StacDocument> GetAsync(StacRequest request, int tries, CancellationToken cancellation)
    {
        using var content = new MemoryStream();
        var fetch = new FetchRequest(new Uri(request.Url), MaxDocumentBytes)
        {
            JsonBody = request.Body,
            IsPage = true,
            MaxTries = tries,
        };
        var location = await downloader.CopyAsync(fetch, gateway, content, cancellation);
        var name = Downloader.Describe(location);
        var text = TextDecoder.Decode(content.GetBuffer().AsSpan(0, (int)content.Length), name);
        return JsonText.Parse(text, name) is JsonObject json
            ? new StacDocument(request, location, json)
            : throw new InputException("source", $"{name} is not a JSON object.");
    }
}
