using Catalog.Api.Search;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Fields;

/// <param name="Id">0 for fields that were combined.</param>
internal sealed record FieldLooks(int Id, string Name, List<Look> Looks);

/// <summary>The aoi_ parameters of a report.</summary>
internal sealed record LookLimits(double? ClearMin, double? CloudMax, double? CoveredMin)
{
    /// <summary>A caller who limits cloud has said what clear means, and gets no default for it.</summary>
    public Func<Shares, bool> Test(double defaultClear, double defaultCovered)
    {
        var clearMin = ClearMin ?? (CloudMax is null ? defaultClear : 0);
        return shares =>
            shares.Clear >= clearMin && shares.Cloud <= (CloudMax ?? 100) && shares.Covered >= (CoveredMin ?? defaultCovered);
    }
}

/// <summary>What every report is made from: the looks at the chosen fields, and what the caller asked of them.</summary>
internal sealed record ReportInput(
    List<FieldLooks> Fields, int ScenesWithoutMask, LookLimits Limits, TimeRange Period, bool WantsCsv)
{
    public static async Task<ReportInput> ReadAsync(string setId, HttpRequest request, FieldQuery query)
    {
        var (services, cancellation) = (request.HttpContext.RequestServices, request.HttpContext.RequestAborted);
        var limits = new LookLimits(
            query.Percent("aoi_clear_min"), query.Percent("aoi_cloud_max"), query.Percent("aoi_covered_min"));
        var (search, wantsCsv) = (SearchOf(query), CsvFormat.IsWanted(request));
        var saved = await services.GetRequiredService<FieldStore>().ReadAsync(query.Choice(setId), cancellation);
        var fields = query.Flag("combine")
            ? [(0, setId, new FieldShape(Footprints.Union(saved.Select(field => field.Geometry)), "combine"))]
            : saved.ConvertAll(field => (field.Id, field.Name, Shape: new FieldShape(field.Geometry)));
        var found = await services.GetRequiredService<LookFinder>().FindAsync(
            [.. fields.Select(field => field.Shape)], search, cancellation);
        return new ReportInput(
            [.. fields.Zip(found.ByField, (field, looks) => new FieldLooks(field.Id, field.Name, looks))],
            found.ScenesWithoutMask,
            limits,
            search.Period,
            wantsCsv);
    }

    /// <summary>
    /// The days that were asked for, up to today. An open end is the first or last pass over any of the fields.
    /// </summary>
    public (DateOnly First, DateOnly Last)? Season()
    {
        var passes = Fields.SelectMany(field => field.Looks, DateTime? (_, look) => look.Time.UtcDateTime);
        var (first, last) =
            (Period.From ?? passes.Min(), Period.To > DateTime.UtcNow ? DateTime.UtcNow : Period.To ?? passes.Max());
        return first <= last ? (DateOnly.FromDateTime(first.Value), DateOnly.FromDateTime(last.Value)) : null;
    }

    private static SceneSearch SearchOf(FieldQuery query)
    {
        try
        {
            return query.Search(FieldParameters.SceneFilters);
        }
        catch (InputException error) when (error.Field == "intersects")
        {
            throw new InputException(
                "filter", "A report takes aoi_clear_min, aoi_cloud_max and aoi_covered_min, not aoi: filters.", error);
        }
    }
}
