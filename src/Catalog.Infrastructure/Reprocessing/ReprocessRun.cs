using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Reprocessing;

/// <summary>Which of the scenes that match a run's search it measures again.</summary>
internal enum RunScope
{
    /// <summary>Those measured by an earlier method, or under other settings than their collection has now.</summary>
    Stale,
    Failed,
    All,
}

internal enum RunState
{
    Running,
    Paused,
    Done,
    Cancelled,

    /// <summary>The search could not be evaluated. A scene's own failure never fails its run.</summary>
    Failed,
}

/// <param name="From">Null for scenes that had no suitability.</param>
internal sealed record SuitabilityChange(string? From, string? To, long Scenes);

/// <summary>One request to measure scenes again, with its progress and what it has changed so far.</summary>
internal sealed class ReprocessRun
{
    public long Id { get; private set; }

    public RunState State { get; internal set; }

    public RunScope Scope { get; init; }

    /// <summary>The body of a POST to /search.</summary>
    public required string Search { get; init; }

    public required DateTime CreatedAt { get; init; }

    public DateTime? FinishedAt { get; private set; }

    public string? Error { get; private set; }

    /// <summary>The scene key up to which scenes have been selected; null once all have.</summary>
    public long? SelectedUpTo { get; internal set; } = 0;

    public long Total { get; internal set; }

    public long Processed { get; private set; }

    /// <summary>Scenes of which any measure, or the status, came out differently.</summary>
    public long Changed { get; private set; }

    public IReadOnlyList<SuitabilityChange> SuitabilityChanges { get; private set; } = [];

    public long Failed { get; private set; }

    public long NewlyFailed { get; private set; }

    public long Recovered { get; private set; }

    /// <summary>Scenes that were deleted before their turn.</summary>
    public long Deleted { get; private set; }

    internal void Finish(RunState state, TimeProvider time, string? error = null)
    {
        State = state;
        Error = error;
        FinishedAt = time.GetUtcNow().UtcDateTime;
    }

    internal void Count(IReadOnlyCollection<TaskOutcome> outcomes)
    {
        var present = outcomes.Where(outcome => !outcome.Deleted).ToList();
        Processed += outcomes.Count;
        Deleted += outcomes.Count - present.Count;
        Changed += present.Count(outcome => outcome.Changed);
        Failed += present.Count(outcome => outcome.FailedAfter);
        NewlyFailed += present.Count(outcome => outcome is { FailedBefore: false, FailedAfter: true });
        Recovered += present.Count(outcome => outcome is { FailedBefore: true, FailedAfter: false });
        SuitabilityChanges =
        [
            .. present.Where(outcome => outcome.SuitabilityBefore != outcome.SuitabilityAfter)
                .Select(outcome => new SuitabilityChange(outcome.SuitabilityBefore, outcome.SuitabilityAfter, 1))
                .Concat(SuitabilityChanges)
                .GroupBy(change => (change.From, change.To), change => change.Scenes)
                .Select(same => new SuitabilityChange(same.Key.From, same.Key.To, same.Sum()))
                .OrderByDescending(change => change.Scenes),
        ];
    }
}

internal sealed class ReprocessRunMapping : IEntityTypeConfiguration<ReprocessRun>
{
    public void Configure(EntityTypeBuilder<ReprocessRun> builder)
    {
        builder.ToTable("reprocess_runs");
        builder.Property(run => run.State).HasConversion<string>();
        builder.Property(run => run.Scope).HasConversion<string>();
        builder.Property(run => run.SuitabilityChanges).HasColumnType("jsonb").HasConversion(
            changes => JsonSerializer.Serialize(changes, JsonSerializerOptions.Web),
            json => JsonSerializer.Deserialize<SuitabilityChange[]>(json, JsonSerializerOptions.Web)!);
    }
}
