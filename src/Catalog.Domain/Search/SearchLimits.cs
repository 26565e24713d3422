namespace Catalog.Domain.Search;

/// <summary>
/// What one search may ask for. Each is far above what clients send, and keeps one request from holding the database.
/// </summary>
internal static class SearchLimits
{
    public const int DefaultPageSize = 10;

    /// <summary>A larger limit is lowered to this rather than refused, as OGC API Features requires.</summary>
    public const int PageSize = 10_000;

    /// <summary>A page ends early, with a next link, once its Items are this large together.</summary>
    public const int PageBytes = 64 << 20;

    /// <summary>A count that was not asked for by name is given up after this long, and the page goes without.</summary>
    public const int QuickCountSeconds = 5;

    public const int Vertices = 100_000;
    public const int FilterDepth = 64;
    public const int FilterTerms = 25_000;
    public const int ListLength = 10_000;
    public const int SortKeys = 8;
    public const int Fields = 1_000;
    public const int BodyBytes = 8 << 20;

    /// <summary>Each level of a CQL2 JSON filter is an object and an array, and a geometry may stand at the bottom.</summary>
    public const int JsonDepth = (2 * FilterDepth) + 16;
}
