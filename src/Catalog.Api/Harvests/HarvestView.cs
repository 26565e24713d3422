using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;

namespace Catalog.Api.Harvests;

internal sealed record HarvestRequest(
    string? Url = null, string? Collection = null, int EveryMinutes = 0, int? LookbackDays = null);

internal sealed record HarvestList(IReadOnlyList<HarvestView> Harvests);

/// <param name="FinishedAt">Absent while the run is under way.</param>
internal sealed record HarvestRunView(
    DateTime StartedAt, DateTime? FinishedAt, long Stored, long Failed, IReadOnlyList<string> Errors)
{
    public static HarvestRunView? Of(Harvest harvest) =>
        harvest.StartedAt is { } start ? new(start, harvest.FinishedAt, harvest.Stored, harvest.Failed, harvest.Errors) : null;
}

internal sealed record HarvestView(
    string Id, string Url, string Collection, int EveryMinutes, int? LookbackDays, DateTime NextRunAt, HarvestRunView? LastRun)
{
    public static HarvestView Of(Harvest harvest) => new(
        harvest.Id,
        UrlSecrets.LikelyOf(new Uri(harvest.Url)).HideIn(harvest.Url),
        harvest.CollectionId,
        harvest.EveryMinutes,
        harvest.LookbackDays,
        harvest.NextRunAt,
        HarvestRunView.Of(harvest));
}
