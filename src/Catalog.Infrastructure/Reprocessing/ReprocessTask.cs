using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Reprocessing;

/// <summary>Job: do what a run's state calls for, be it selecting its scenes, offering batches or clearing up.</summary>
internal sealed record AdvanceRun(long RunId);

/// <summary>Job: take some scenes of a run, and measure them for a moment.</summary>
internal sealed record MeasureBatch(long RunId, long BatchId);

/// <summary>A scene that a run has yet to count. The row goes in the transaction that counts it, so it counts once.</summary>
internal sealed class ReprocessTask
{
    public long RunId { get; init; }

    /// <summary>The queue of the slowest of its steps.</summary>
    public required string Queue { get; init; }

    /// <summary>Not a foreign key: a scene that is deleted meanwhile must still be counted.</summary>
    public long SceneKey { get; init; }

    public required string[] Steps { get; init; }

    public long? BatchId { get; init; }

    /// <summary>These three are noted when a batch first takes the scene, and so survive a crash after it is published.</summary>
    public bool? FailedBefore { get; init; }

    public string? SuitabilityBefore { get; init; }

    public string? HashBefore { get; init; }
}

/// <summary>A <see cref="MeasureBatch"/> job that is waiting or running. Deleting the row releases its tasks.</summary>
internal sealed class ReprocessBatch
{
    public long Id { get; private set; }

    public long RunId { get; init; }

    public required string Queue { get; init; }

    public bool Started { get; set; }
}

internal sealed record TaskOutcome(
    bool Deleted, bool Changed, bool FailedBefore, bool FailedAfter, string? SuitabilityBefore, string? SuitabilityAfter);

internal sealed class ReprocessWorkMapping : IEntityTypeConfiguration<ReprocessTask>, IEntityTypeConfiguration<ReprocessBatch>
{
    public void Configure(EntityTypeBuilder<ReprocessTask> builder)
    {
        builder.ToTable("reprocess_tasks");
        builder.HasKey(task => new { task.RunId, task.Queue, task.SceneKey });
        builder.HasOne<ReprocessBatch>().WithMany().HasForeignKey(task => task.BatchId).OnDelete(DeleteBehavior.SetNull);
        builder.HasIndex(task => task.BatchId).HasFilter("batch_id is not null");
    }

    public void Configure(EntityTypeBuilder<ReprocessBatch> builder)
    {
        builder.ToTable("reprocess_batches");
        builder.HasOne<ReprocessRun>().WithMany().HasForeignKey(batch => batch.RunId);
    }
}
