namespace Catalog.Infrastructure.Search;

/// <summary>How long the database may spend on one statement of a search.</summary>
internal sealed class SearchTimeout(Settings settings)
{
    public const string Setting = "CATALOG_SEARCH_TIMEOUT";

    public int Seconds { get; } = settings.Number(Setting, fallback: 30, max: 3600);
}

/// <summary>A search that the database gave up on. Narrowing it helps, and so may a quieter moment.</summary>
internal sealed class SearchTimeoutException(string message, Exception cause) : Exception(message, cause);
