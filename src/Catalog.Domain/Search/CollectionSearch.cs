using System.Text.Json;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Domain.Search;

internal sealed record CollectionSearch : CatalogSearch
{
    /// <summary>Many clients read only the first page of collections, so it is long.</summary>
    public const int DefaultPageSize = 1000;

    private CollectionSearch(JsonElement body)
        : base(body, SearchParameters.Collections, Queryables.Collections)
    {
        Phrases = body.Member("q")?.Texts("q") ?? [];
        Limit = ReadLimit(body) ?? DefaultPageSize;
    }

    /// <summary>A collection matches when its texts hold any of these.</summary>
    public IReadOnlyList<string> Phrases { get; }

    public bool UsesSummaries => (Filter?.Walk().OfType<Property>() ?? [])
        .Concat(Sort.Select(key => key.Property))
        .Any(property => property.Name.Split('.')[0] == "summaries");

    public bool ReturnsSummaries => Fields is null || Fields.KeepsAnyOf("summaries");

    public static CollectionSearch FromJson(JsonElement body) => new(body);
}
