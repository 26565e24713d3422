using Form = Catalog.Domain.Search.ParameterForm;

namespace Catalog.Domain.Search;

internal sealed partial class SearchParameters
{
    private static readonly SearchParameter[] Conditions =
    [
        new("ids", Form.TextList, "Only these ids."),
        new("bbox", Form.NumberList, "West, south, east, north, such as `14,45,16,47`. West is the greater across 180°."),
        new("intersects", Form.Json, "A GeoJSON geometry, in place of bbox."),
        new("datetime", Form.Text, "A time, a date or an interval: `2024-05-01/2024-08-31`, `2024-05-01T00:00:00Z/..`."),
        new("filter", Form.Filter, "A CQL2 filter in text or JSON, such as `platform = 'sentinel-2a' AND gsd <= 10`."),
        new("filter-lang", Form.Text, "`cql2-text` or `cql2-json`. The filter itself shows which when this is left out."),
        new("filter-crs", Form.Text, "Only `http://www.opengis.net/def/crs/OGC/1.3/CRS84`."),
        new("query", Form.Json, "The query extension, such as `{\"eo:cloud_cover\":{\"lt\":10}}`."),
    ];

    private static readonly SearchParameter[] SceneConditions =
    [
        new("p_min", Form.Number, "Least cloud percent P. Unmeasured scenes never match."),
        new("p_max", Form.Number, "Greatest cloud percent P, such as 15. Unmeasured scenes never match."),
        new("k_min", Form.Number, "Least cloud concentration K. Unmeasured scenes never match."),
        new("k_max", Form.Number, "Greatest cloud concentration K, such as 45. Unmeasured scenes never match."),
        new("clear_plots_min", Form.Number, "Least percent of plots that are clear, such as 80. Scenes without it never match."),
        new("clear_plots_max", Form.Number, "Greatest percent of plots that are clear. Scenes without it never match."),
        new("usable", Form.Flag, "`true` for scenes whose suitability is `preferred`, `false` for the other measured scenes."),
        new("collections", Form.TextList, "Only scenes of these collections."),
        .. Conditions,
    ];

    private static readonly SearchParameter[] Paging =
    [
        new("sortby", Form.Sort, "Properties to sort by, each with `-` for descending. Missing values come last."),
        new("fields", Form.Fields, "Members to return, or with `-` to leave out, such as `-assets,-links`."),
        new("limit", Form.Number, $"Results in a page. A limit above {SearchLimits.PageSize} is lowered to that."),
        new("token", Form.Text, "Where to continue, from a `next` or `prev` link."),
    ];

    public static SearchParameters Scenes { get; } = new(
    [
        .. SceneConditions,
        new("aoi_clear_min", Form.Number, "Least percent of the bbox or intersects area that is clear."),
        new("aoi_cloud_max", Form.Number, "Greatest percent of the bbox or intersects area under cloud."),
        new("aoi_covered_min", Form.Number, "Least percent of the bbox or intersects area that the scene has data for."),
        .. Paging,
        new("count", Form.Flag, "`true` for an exact `numberMatched`, at the cost of a pass. `limit=1` counts unless `false`."),
    ]);

    public static SearchParameters Collections { get; } = new(
    [
        new("q", Form.TextList, "Phrases, one of which the id, title, description or keywords must hold, in any case."),
        .. Conditions,
        .. Paging,
    ]);

    public static SearchParameters Aggregate { get; } = new(
    [
        new("aggregations", Form.TextList, "What to compute, such as `p_k_frequency`. `/aggregations` lists them all."),
        new("p_k_frequency_interval", Form.Number, "The side of a histogram cell, from 1 to 100 points. 5 by default."),
        new("datetime_frequency_interval", Form.Text, "`day`, `week`, `month` (the default) or `year`."),
        new("centroid_grid_frequency_interval", Form.Number, "The side of a map cell, from 0.01 to 90 degrees. 1 by default."),
        .. SceneConditions,
    ]);
}
