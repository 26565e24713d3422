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
    List<FieldLooks> Fields, int ScenesWithoutMask, LookLimits Limits, ReportCalendar Calendar, bool WantsCsv)
{
    /// <summary>
    /// The days that were asked for, up to today. An open end is the first or last pass over any of the fields.
    /// </summary>
    public (DateOnly First, DateOnly Last)? Season(DateTime now) =>
        Calendar.Season(Fields.SelectMany(field => field.Looks, DateOnly? (_, look) => look.Date), now);
}

internal sealed class ReportReader(FieldStore store, LookFinder finder)
{
    public async Task<ReportInput> ReadAsync(string setId, HttpRequest request, CheckedQuery query)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var limits = new LookLimits(
            query.Percent("aoi_clear_min"), query.Percent("aoi_cloud_max"), query.Percent("aoi_covered_min"));
        var search = SearchOf(query);
        var calendar = new ReportCalendar(query.Text("timezone"), query.Text("datetime"));
        var wantsCsv = CsvFormat.IsWanted(request);
        var saved = await store.ReadAsync(query.Choice(setId), cancellation);
        var fields = query.Flag("combine")
            ? [(0, setId, new FieldShape(Footprints.Union(saved.Select(field => field.Geometry)), "combine"))]
            : saved.ConvertAll(field => (field.Id, field.Name, Shape: new FieldShape(field.Geometry)));
        var found = await finder.FindAsync([.. fields.Select(field => field.Shape)], search, calendar, cancellation);
        var looks = fields.Zip(found.ByField, (field, its) => new FieldLooks(field.Id, field.Name, its)).ToList();
        return new ReportInput(looks, found.ScenesWithoutMask, limits, calendar, wantsCsv);
    }

    private static SceneSearch SearchOf(CheckedQuery query)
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
