using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.Extensions.Logging;

namespace Catalog.Infrastructure.Storage;

/// <summary>Job: delete the files that nothing refers to.</summary>
internal sealed record SweepFiles;

/// <summary>Up to when this database knows what became of the files that one <see cref="DatabaseIdentity"/> wrote.</summary>
internal sealed class SweepMark
{
    public required string Writer { get; init; }

    public DateTime KnownUpTo { get; init; }
}

/// <summary>
/// Deletes what crashes, outages and deleted collections leave in the storage. It judges only files that this database wrote,
/// so an empty or a wrong one deletes nothing. A restored one inherits the marks, and with them the files from before its dump.
/// </summary>
internal sealed partial class FileSweep(
    CatalogDb db, FileStore files, FileRecords records, JobQueue jobs, ILogger<FileSweep> log) : IJobHandler<SweepFiles>
{
    private const int FilesAtATime = 1000;

    /// <summary>
    /// An upload has files that no row refers to yet. It is cut off at this age, and files go only at twice that.
    /// </summary>
    public static TimeSpan LongestUpload { get; } = TimeSpan.FromHours(12);

    /// <summary>Enqueues a sweep, unless some worker did within the interval.</summary>
    public Task ScheduleAsync(TimeSpan interval, CancellationToken cancellation) => CatalogDb.InTransactionAsync(async () =>
    {
        const string Mark = $$"""
            INSERT INTO sweep_marks (writer, known_up_to) VALUES ({{DatabaseIdentity.Sql}}, now())
            ON CONFLICT (writer) DO UPDATE SET known_up_to = now() WHERE sweep_marks.known_up_to <= now() - {0}
            """;
        if (await db.Database.ExecuteSqlRawAsync(Mark, [interval], cancellation) > 0)
        {
            jobs.Enqueue(new SweepFiles(), Queues.Default);
        }
    });

    public async Task RunAsync(SweepFiles job, CancellationToken cancellation)
    {
        foreach (var area in records.Areas)
        {
            LogSwept(await SweepAsync(area, cancellation), area.Name);
        }
    }

    /// <returns>How many files were deleted.</returns>
    private async Task<long> SweepAsync(FileArea area, CancellationToken cancellation)
    {
        var settledBefore = await db.Set<SweepMark>().AsNoTracking()
            .ToDictionaryAsync(mark => mark.Writer, mark => mark.KnownUpTo - (2 * LongestUpload), cancellation);
        var settled = files.ListAsync(area.Name, cancellation)
            .Where(file => file.WrittenAt < settledBefore.GetValueOrDefault(file.Writer, DateTime.MinValue))
            .Select(file => file.Key);

        long deleted = 0;
        await foreach (var keys in settled.Chunk(FilesAtATime).WithCancellation(cancellation))
        {
            var used = await records.InUseAsync(area, keys, cancellation);
            foreach (var key in keys.Except(used))
            {
                await files.DeleteAsync(key, cancellation);
                deleted++;
            }
        }

        return deleted;
    }

    [LoggerMessage(LogLevel.Information, "The sweep deleted {Count} files in {Area} that nothing referred to")]
    private partial void LogSwept(long count, string area);
}

internal sealed class SweepMarkMapping : IEntityTypeConfiguration<SweepMark>
{
    public void Configure(EntityTypeBuilder<SweepMark> builder) => builder.ToTable("sweep_marks").HasKey(mark => mark.Writer);
}
