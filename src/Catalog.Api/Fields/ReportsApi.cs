using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Api.Search;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Fields;

/// <summary>What the passes over a set's fields add up to.</summary>
internal static class ReportsApi
{
    /// <summary>A look that misses most of a field is never its best, and never ends a gap.</summary>
    private const double DefaultCovered = 50;

    private const double DefaultClear = 90;

    public static void MapReports(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/fields/{setId}/timeline", TimelineAsync)
            .WithName("getTimelineReport")
            .WithSummary("Every pass over each field, with its clear, cloud, shadow and snow shares")
            .Takes(FieldParameters.Timeline)
            .Answers("TimelineReport")
            .AnswersWithCsv();
        routes.MapGet("/fields/{setId}/best", BestAsync)
            .WithName("getBestReport")
            .WithSummary("The clearest scene of each week or month, for each field")
            .Takes(FieldParameters.Best)
            .TakesChoice("period", ["week", "month"])
            .Answers("BestReport")
            .AnswersWithCsv();
        routes.MapGet("/fields/{setId}/gaps", GapsAsync)
            .WithName("getGapsReport")
            .WithSummary("The longest time without a clear look, for each field")
            .Takes(FieldParameters.Report)
            .Answers("GapsReport")
            .AnswersWithCsv();
        routes.MapGet("/fields/{setId}/cover", CoverAsync)
            .WithName("getCoverReport")
            .WithSummary("The fewest scenes that see every field clear")
            .Takes(FieldParameters.Report)
            .Answers("CoverReport")
            .AnswersWithCsv();
    }

    private static async Task<ReportResult> TimelineAsync(
        string setId, HttpRequest request, ReportReader reports, BandLinks bands, Links links)
    {
        var query = new CheckedQuery(request, FieldParameters.Timeline);
        var report = await reports.ReadAsync(setId, request, query);
        var counts = report.Limits.Test(defaultClear: 0, defaultCovered: 0);
        var rows = report.Fields.SelectMany(
            field => field.Looks.Where(look => counts(look.Shares)), (field, look) => new LookRow([field.Id, field.Name], look));
        var table = new LookTable("timeline", ["field", "name"], rows);
        return await table.ToResultAsync(report, links, query.Flag("bands") ? bands : null, request.HttpContext.RequestAborted);
    }

    private static async Task<ReportResult> BestAsync(
        string setId, HttpRequest request, ReportReader reports, BandLinks bands, Links links)
    {
        var query = new CheckedQuery(request, FieldParameters.Best);
        var period = query.Text("period")?.ToLowerInvariant() switch
        {
            null or "week" => Period.Week,
            "month" => Period.Month,
            var other => throw new InputException("period", $"period is week or month, not {Quoting.Quote(other)}."),
        };
        var report = await reports.ReadAsync(setId, request, query);
        var counts = report.Limits.Test(defaultClear: 0, DefaultCovered);
        var rows = report.Fields.SelectMany(
            field => Season.Best(field.Looks.Where(look => counts(look.Shares)), period),
            (field, best) => new LookRow([field.Id, field.Name, best.Start], best.Look));
        var table = new LookTable("best", ["field", "name", "period_start"], rows);
        return await table.ToResultAsync(report, links, query.Flag("bands") ? bands : null, request.HttpContext.RequestAborted);
    }

    private static async Task<ReportResult> GapsAsync(string setId, HttpRequest request, ReportReader reports, TimeProvider time)
    {
        var report = await reports.ReadAsync(setId, request, new CheckedQuery(request, FieldParameters.Report));
        var isClear = report.Limits.Test(DefaultClear, DefaultCovered);
        var season = report.Season(time.GetUtcNow().UtcDateTime);
        object?[] RowOf(FieldLooks field)
        {
            var clear = field.Looks.FindAll(look => isClear(look.Shares));
            Gap? gap = season is var (first, last) ? Season.LongestGap(clear, first, last) : null;
            var warnings = LookTable.ListOf(field.Looks.SelectMany(look => look.Warnings));
            return [field.Id, field.Name, gap?.Days, gap?.From, gap?.To, clear.Count, field.Looks.Count, warnings];
        }

        string[] columns = ["field", "name", "days", "from", "to", "clear_looks", "looks", "warnings"];
        return new ReportResult("gaps", report, columns, report.Fields.Select(RowOf));
    }

    private static async Task<ReportResult> CoverAsync(string setId, HttpRequest request, ReportReader reports)
    {
        var report = await reports.ReadAsync(setId, request, new CheckedQuery(request, FieldParameters.Report));
        var cover = SceneCover.Find(
            [.. report.Fields.Select(field => field.Looks)], report.Limits.Test(DefaultClear, DefaultCovered));
        object[] IdsOf(IEnumerable<int> indexes) => [.. indexes.Select(index => report.Fields[index].Id).Order().Cast<object>()];

        object?[] RowOf(SceneRef scene, List<int> fields)
        {
            var superseded = fields.SelectMany(index => report.Fields[index].Looks)
                .SelectMany(look => look.Superseded)
                .Where(scene.Supersedes);
            var warnings = LookTable.ListOf(scene.Warnings);
            return [scene.Date, scene.Time, scene.Collection, scene.Id, IdsOf(fields), LookTable.NamesOf(superseded), warnings];
        }

        string[] columns = ["date", "datetime", "collection", "scene", "fields", "superseded_scenes", "warnings"];
        return new ReportResult("cover", report, columns, cover.Scenes.Select(pick => RowOf(pick.Scene, pick.Fields)))
        {
            UnseenFields = IdsOf(cover.Unseen),
        };
    }
}
