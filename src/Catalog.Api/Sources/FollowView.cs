using Catalog.Api.Harvests;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Sources;

namespace Catalog.Api.Sources;

internal enum FollowState
{
    /// <summary>A run is due or under way.</summary>
    Searching,
    Measuring,
    Current,

    /// <summary>The last run ended early, or gave up a search.</summary>
    Failed,
}

internal sealed record FollowList(IReadOnlyList<FollowView> Follows);

/// <param name="MaskErrors">The first few scenes that failed, each with its cause.</param>
internal sealed record FollowView(
    string Id,
    string Source,
    string SourceCollection,
    string Collection,
    string? FieldSet,
    double[]? Bbox,
    DateTime Since,
    DateTime? Until,
    int EveryMinutes,
    DateTime NextRunAt,
    FollowState State,
    HarvestRunView? LastRun,
    SceneCounts Scenes,
    IReadOnlyList<string> MaskErrors,
    IReadOnlyList<string> Warnings)
{
    public static FollowView Of(Follow follow, Source source, FollowProgress progress, DateTime now) => new(
        follow.Id,
        follow.SourceName,
        follow.SourceCollection,
        follow.CollectionId,
        follow.FieldSet,
        follow.Bbox,
        follow.Since,
        follow.Until,
        follow.EveryMinutes,
        follow.NextRunAt,
        StateOf(follow, progress, now),
        HarvestRunView.Of(follow),
        progress.Scenes,
        progress.Errors,
        WarningsOf(follow, source, now));

    private static List<string> WarningsOf(Follow follow, Source source, DateTime now)
    {
        var isFree = Presets.Named(source.Preset)?.NeedsLogin(follow.SourceCollection) == false;
        List<string> warnings = isFree ? [] : [.. source.Warnings];
        if (follow.Since > now)
        {
            warnings.Add($"The first day, {follow.Since:yyyy-MM-dd}, is yet to come, so there are no scenes until then.");
        }

        return warnings;
    }

    private static FollowState StateOf(Follow follow, FollowProgress progress, DateTime now)
    {
        if (follow.NextRunAt <= now || follow.FinishedAt is null)
        {
            return FollowState.Searching;
        }

        if (progress.Scenes.Pending > 0)
        {
            return FollowState.Measuring;
        }

        return follow.ReadThrough == follow.StartedAt ? FollowState.Current : FollowState.Failed;
    }
}
