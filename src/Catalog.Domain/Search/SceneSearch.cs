using System.Text.Json;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Domain.Search;

/// <summary>The one model of a search for scenes. GET, POST, saved searches and bulk jobs all turn into it.</summary>
internal sealed record SceneSearch : CatalogSearch
{
    private static readonly (string Parameter, string Property, string Operator)[] Bounds =
    [
        ("p_min", "quality:cloud_percent", ">="),
        ("p_max", "quality:cloud_percent", "<="),
        ("k_min", "quality:cloud_concentration", ">="),
        ("k_max", "quality:cloud_concentration", "<="),
        ("clear_plots_min", "quality:clear_plot_percent", ">="),
        ("clear_plots_max", "quality:clear_plot_percent", "<="),
        ("aoi_clear_min", "aoi:clear_percent", ">="),
        ("aoi_cloud_max", "aoi:cloud_percent", "<="),
        ("aoi_covered_min", "aoi:covered_percent", ">="),
    ];

    public SceneSearch()
    {
    }

    internal SceneSearch(JsonElement body, SearchParameters parameters)
        : base(body, parameters, Queryables.Scenes)
    {
        Collections = body.Member("collections")?.Texts("collections") ?? [];
        Count = body.Member("count")?.Flag("count") ?? false;
        Limit = ReadLimit(body) ?? SearchLimits.DefaultPageSize;
        Filter = AllOf([.. ReadBounds(body), ReadUsable(body), ReadHeights(body), Filter]);
        if (Area is null && UsesAoi)
        {
            throw new InputException("intersects", "The aoi values are measured over an area. Give it as intersects or bbox.");
        }
    }

    /// <summary>Empty for all collections.</summary>
    public IReadOnlyList<string> Collections { get; init; } = [];

    /// <summary>Whether to count every match.</summary>
    public bool Count { get; init; }

    /// <summary>Whether to count every match unless that takes long, in which case the page comes with no count.</summary>
    public bool CountIfQuick { get; init; }

    public Freshness Freshness { get; init; }

    /// <summary>Whether the search needs each scene's mask measured over <see cref="CatalogSearch.Area"/>.</summary>
    public bool UsesAoi => SortsByAoi || (Filter is not null && AoiValues.AreUsedBy(Filter));

    public bool SortsByAoi => Sort.Any(key => AoiValues.AreUsedBy(key.Property));

    /// <summary>Reads the body of a POST to /search.</summary>
    public static SceneSearch FromJson(JsonElement body) => new(body, SearchParameters.Scenes);

    /// <summary>Reads the decoded query string of a GET to /search.</summary>
    public static SceneSearch FromQuery(IEnumerable<KeyValuePair<string, string>> query) =>
        FromJson(SearchParameters.ToJson(query));

    /// <summary>This search on the route of one collection.</summary>
    public SceneSearch Within(string collectionId) => Collections.All(id => id == collectionId)
        ? this with { Collections = [JsonInput.CheckText(collectionId, "collections")] }
        : throw new InputException("collections", "The URL already names the collection. Use /search to look in others.");

    private static IEnumerable<Expression> ReadBounds(JsonElement body)
    {
        foreach (string measure in (string[])["p", "k", "clear_plots"])
        {
            if (ReadPercent(body, $"{measure}_min") > ReadPercent(body, $"{measure}_max"))
            {
                throw new InputException(
                    $"{measure}_min", $"{measure}_min is greater than {measure}_max, so nothing could match.");
            }
        }

        foreach (var (parameter, property, comparison) in Bounds)
        {
            if (ReadPercent(body, parameter) is { } percent)
            {
                yield return Compare(property, comparison, percent);
            }
        }
    }

    private static double? ReadPercent(JsonElement body, string name) => body.Member(name)?.Number(name) switch
    {
        (< 0 or > 100) and var wrong => throw new InputException(name, $"{name} is a percent from 0 to 100, not {wrong}."),
        var percent => percent,
    };

    private static Operation? ReadUsable(JsonElement body) => body.Member("usable")?.Flag("usable") is { } usable
        ? new Operation(usable ? "=" : "<>", new Property("quality:suitability"), new TextLiteral("preferred"))
        : null;

    /// <summary>The heights of a bbox of six numbers. A scene whose own bbox has none lies at height 0.</summary>
    private static Operation? ReadHeights(JsonElement body)
    {
        if (body.Member("bbox")?.Numbers("bbox") is not [_, _, var lowest, _, _, var highest])
        {
            return null;
        }

        var isFlat = new Operation("isnull", new Property("bbox.5"));
        var overlaps = new Operation("and", Compare("bbox.5", ">=", lowest), Compare("bbox.2", "<=", highest));
        return lowest <= 0 && highest >= 0 ? new Operation("or", isFlat, overlaps) : overlaps;
    }

    private static Operation Compare(string property, string comparison, double value) =>
        new(comparison, new Property(property), new NumberLiteral(value));
}
