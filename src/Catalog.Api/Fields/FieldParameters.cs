using Catalog.Api.OpenApi;
using Catalog.Api.Search;
using Catalog.Domain.Search;
using static Catalog.Domain.Search.ParameterForm;

namespace Catalog.Api.Fields;

/// <summary>The query parameters of each field route. Requests are checked, and OpenAPI is written, from these tables.</summary>
internal static class FieldParameters
{
    /// <summary>The search parameters that choose the scenes of a report.</summary>
    public static readonly string[] SceneFilters =
    [
        "datetime", "collections", "ids", "p_min", "p_max", "k_min", "k_max", "clear_plots_min", "clear_plots_max", "usable",
        "filter", "filter-lang", "query",
    ];

    private static readonly SearchParameter[] Choice =
    [
        new("field", TextList, "Only the fields with these ids, such as `1,4`."),
        new("field_name", TextList, "Only the fields with this name. Repeat it for several."),
    ];

    public static SearchParameter[] Import { get; } =
    [
        new("crs", Text, "The file's CRS, such as `EPSG:32633`, if it names none or a wrong one."),
        new("swap_axes", Flag, "`true` if the file has latitude before longitude, or northing before easting."),
        new("encoding", Text, "The encoding of its attributes, such as `windows-1251`, if it names none or a wrong one."),
        new("name_attribute", Text, "The attribute that names each field."),
        new("layer", Text, "The one layer, or file of a zip, to read."),
    ];

    public static SearchParameter[] Save { get; } =
    [
        .. Import,
        new("private", Flag, "`true` if reading the set and its reports needs a key. Left out, a replaced set stays as it was."),
    ];

    public static SearchParameter[] List { get; } =
    [
        .. Choice,
        new("q", Text, "Part of a field's name, in any letter case."),
        new("limit", Number, "Fields in a page, up to 10,000."),
        new("after", Number, "Where to continue, from a `next` link."),
    ];

    public static SearchParameter[] Picture { get; } =
    [
        new("field_set", Text, "A saved field set, in place of bbox or intersects."),
        .. Choice,
        .. OfSearch("bbox", "intersects"),
    ];

    public static SearchParameter[] Report { get; } =
    [
        .. Choice,
        new("combine", Flag, "`true` to treat the chosen fields as one."),
        new("aoi_clear_min", Number, "Least clear percent of a look. For gaps and cover, 90 unless aoi_cloud_max is given."),
        new("aoi_cloud_max", Number, "Greatest cloud percent of a look."),
        new(
            "aoi_covered_min", Number,
            "Least percent of the field that a look has data for. It is 50 by default, but 0 in a timeline."),
        new("timezone", Text, "An IANA name, such as `Pacific/Auckland`, for dates in the report and in datetime. Default: UTC."),
        .. OfSearch(SceneFilters),
        new(CsvFormat.Parameter, Text, "`csv` for a table that opens in a spreadsheet, or `json`."),
    ];

    public static SearchParameter[] Timeline { get; } =
        [.. Report, new("bands", Flag, "`true` to add the address of each of the provider's own bands.")];

    public static SearchParameter[] Best { get; } =
        [new("period", Text, "`week` (Monday to Sunday, the default) or `month`."), .. Timeline];

    public static RouteHandlerBuilder TakesBoundaryFile(this RouteHandlerBuilder route, SearchParameter[] parameters) =>
        route.AddEndpointFilter(BoundaryUploads.ExplainFullQueueAsync)
            .Takes(parameters)
            .TakesBody("application/octet-stream", Schemas.Binary())
            .TakesBody("multipart/form-data", Schemas.ObjectOf(new() { ["file"] = Schemas.Binary() }));

    private static IEnumerable<SearchParameter> OfSearch(params string[] names) =>
        SearchParameters.Scenes.All.Where(parameter => names.Contains(parameter.Name));
}
