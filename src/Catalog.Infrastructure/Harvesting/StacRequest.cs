using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>A request for a document of another catalog. It is stored as the place where a read goes on.</summary>
/// <param name="Body">JSON, which makes the request a POST.</param>
internal sealed record StacRequest(string Url, string? Body = null)
{
    private const string Limit = "limit";
    private const string PageNumber = "page";

    /// <summary>Null when the request does not say, as where a token stands for the whole search.</summary>
    public int? PageSize() => int.TryParse(Find(Limit), out var size) && size > 0 ? size : null;

    /// <summary>Whether it asks for a page by its number, which means other Items at another size.</summary>
    public bool IsNumbered() => int.TryParse(Find(PageNumber), out _);

    /// <summary>The same place in pages of another size. Numbered pages start again from the first, so none is missed.</summary>
    public StacRequest Resized(int size)
    {
        var url = IsNumbered() ? Queries.Without(new Uri(Url), PageNumber) : new Uri(Url);
        if (Body is null || Queries.Find(url, Limit) is not null)
        {
            url = Queries.WithMissing(Queries.Without(url, Limit), $"{Limit}={size}");
        }

        var body = Body is null ? null : JsonNode.Parse(Body)!.AsObject();
        body?[Limit] = size;
        if (IsNumbered())
        {
            body?.Remove(PageNumber);
        }

        return new StacRequest(url.AbsoluteUri, body?.ToJsonString());
    }

    private string? Find(string name) =>
        (Body is null ? null : JsonNode.Parse(Body)![name]?.ToString()) ?? Queries.Find(new Uri(Url), name);
}
