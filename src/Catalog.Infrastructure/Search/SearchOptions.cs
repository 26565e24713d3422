namespace Catalog.Infrastructure.Search;

/// <param name="TimeoutSeconds">How long the database may spend on one statement of a search.</param>
internal sealed record SearchOptions(int TimeoutSeconds)
{
    public const string TimeoutSetting = "CATALOG_SEARCH_TIMEOUT";

    public static SearchOptions From(Settings settings) => new(settings.Number(TimeoutSetting, fallback: 30, max: 3600));
}
