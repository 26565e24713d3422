namespace Catalog.Api.Search;

/// <summary>The conformance classes of the search routes. Each has tests, the CQL2 ones those of the OGC's own suite.</summary>
internal static class SearchConformance
{
    private const string Stac = "https://api.stacspec.org";
    private const string Ogc = "http://www.opengis.net/spec";

    public static IReadOnlyList<string> Classes { get; } =
    [
        .. Each($"{Stac}/v1.0.0/item-search", "", "#fields", "#sort", "#query", "#filter"),
        .. Each($"{Stac}/v1.0.0/ogcapi-features", "", "#fields", "#sort", "#query"),

        // Clients know the filter extension by the version at which it stayed for years.
        $"{Stac}/v1.0.0-rc.2/item-search#filter",
        .. Each($"{Stac}/v1.0.0-rc.1/collection-search", "", "#free-text", "#filter", "#query", "#sort", "#fields"),

        // The sort extension gained its sortables in 1.1.0.
        .. Each($"{Stac}/v1.1.0/", "item-search#sort", "ogcapi-features#sort", "collection-search#sort"),
        .. Each($"{Stac}/v1.1.0/", "item-search#sortables", "collection-search#sortables"),
        $"{Ogc}/ogcapi-features-5/1.0/conf/sortables",
        .. Each($"{Stac}/v0.3.0/aggregation", "", "#query", "#filter"),
        $"{Ogc}/ogcapi-common-2/1.0/conf/simple-query",
        .. Each($"{Ogc}/ogcapi-features-1/1.0/conf/", "core", "geojson"),
        .. Each($"{Ogc}/ogcapi-features-3/1.0/conf/", "queryables", "filter", "features-filter"),
        .. Each(
            $"{Ogc}/cql2/1.0/conf/",
            "cql2-text", "cql2-json", "basic-cql2", "advanced-comparison-operators", "case-insensitive-comparison",
            "basic-spatial-functions", "basic-spatial-functions-plus", "spatial-functions",
            "temporal-functions", "array-functions", "property-property", "arithmetic"),
    ];

    private static IEnumerable<string> Each(string prefix, params string[] suffixes) =>
        suffixes.Select(suffix => prefix + suffix);
}
