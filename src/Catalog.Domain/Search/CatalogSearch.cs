using System.Text.Json;
using Catalog.Domain.Geo;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Search;

/// <summary>What a search for scenes and a search for collections share. All of its conditions must hold.</summary>
internal abstract record CatalogSearch
{
    private static readonly string[] Crs84 = ["http://www.opengis.net/def/crs/OGC/1.3/CRS84", "OGC:CRS84", "CRS84"];

    private protected CatalogSearch()
    {
    }

    private protected CatalogSearch(JsonElement body, SearchParameters parameters, Queryables queryables)
    {
        body.RequireUnicode("body");
        body.RequireOnly(parameters.Names, "body");
        Ids = body.Member("ids")?.Texts("ids") ?? [];
        Area = ReadArea(body);
        Period = body.Member("datetime") is { } datetime ? TimeRange.Parse(datetime.Text("datetime"), "datetime") : default;
        Filter = AllOf(ReadFilter(body, queryables), ReadQuery(body, queryables));
        Sort = body.Member("sortby") is { } sort ? SortKey.ReadAll(sort, queryables) : [];
        Fields = body.TryGetProperty("fields", out var fields) ? FieldSelection.Read(fields, queryables) : null;
        Token = body.Member("token")?.Text("token") is { Length: > 0 } token ? token : null;
    }

    /// <summary>Empty for any id.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>From <c>bbox</c> or <c>intersects</c>: valid, and cut at 180°.</summary>
    public Geometry? Area { get; init; }

    public TimeRange Period { get; init; }

    /// <summary>
    /// Every condition on properties, whichever parameter it came from. It has passed <see cref="FilterChecker"/>.
    /// </summary>
    public Expression? Filter { get; init; }

    public IReadOnlyList<SortKey> Sort { get; init; } = [];

    /// <summary>Null for whole documents.</summary>
    public FieldSelection? Fields { get; init; }

    public int Limit { get; init; } = SearchLimits.DefaultPageSize;

    /// <summary>Where the page before this one ended.</summary>
    public string? Token { get; init; }

    private protected static Expression? AllOf(params IEnumerable<Expression?> conditions) =>
        conditions.OfType<Expression>().SelectMany(condition => condition.Conjuncts()).ToArray() switch
        {
            [] => null,
            [var only] => only,
            var several => new Operation("and", several),
        };

    private protected static int? ReadLimit(JsonElement body) => body.Member("limit")?.Number("limit") switch
    {
        null => null,
        >= 1 and var limit when double.IsInteger(limit) => (int)Math.Min(limit, SearchLimits.PageSize),
        var limit => throw new InputException("limit", $"limit must be a whole number from 1 up, not {limit}."),
    };

    private static Geometry? ReadArea(JsonElement body) => (body.Member("bbox"), body.Member("intersects")) switch
    {
        (null, null) => null,
        ({ } bbox, null) => Footprints.FromBbox(bbox.Numbers("bbox")),
        (null, { } geometry) => SearchArea.FromGeoJson(geometry, "intersects"),
        _ => throw new InputException("intersects", "Give either bbox or intersects, not both."),
    };

    private static Expression? ReadQuery(JsonElement body, Queryables queryables) =>
        body.Member("query") is { } query
            ? FilterChecker.Check(QueryExtension.Parse(query, queryables), queryables, "query")
            : null;

    private static Expression? ReadFilter(JsonElement body, Queryables queryables)
    {
        if (body.Member("filter-crs")?.Text("filter-crs") is { } crs && !Crs84.Contains(crs))
        {
            throw new InputException("filter-crs", $"filter-crs can only be {Crs84[0]}, not {Quoting.Quote(crs)}.");
        }

        // The two encodings cannot be mistaken for each other, and clients often name the wrong one. GDAL says cql-text.
        string? language = body.Member("filter-lang")?.Text("filter-lang");
        if (language is not (null or "cql2-text" or "cql2-json" or "cql-text"))
        {
            throw new InputException(
                "filter-lang", $"filter-lang must be cql2-text or cql2-json, not {Quoting.Quote(language)}.");
        }

        if (body.Member("filter") is not { } filter)
        {
            return null;
        }

        var expression = filter.ValueKind == JsonValueKind.String
            ? Cql2Text.Parse(filter.Text("filter"))
            : Cql2Json.Parse(filter);
        return FilterChecker.Check(expression, queryables, "filter");
    }
}
