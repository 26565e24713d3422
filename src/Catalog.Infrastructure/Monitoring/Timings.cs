using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Monitoring;

/// <summary>
/// The durations of one series that fell in one bucket: above the bound before <paramref name="Bound"/>, and up to it.
/// </summary>
/// <param name="Labels">As Prometheus writes them between braces. They are always our own words, never a user's.</param>
internal sealed record Timing(string Metric, string Labels, double Bound, long Count, double Seconds);

/// <summary>
/// This process's histograms. An API serves its own. A worker has no port, so it adds its own to the table
/// <c>timings</c>, and every API serves the sum.
/// </summary>
internal sealed class Timings
{
    public const string Jobs = "catalog_job_duration_seconds";
    public const string Steps = "catalog_step_duration_seconds";
    public const string Searches = "catalog_search_duration_seconds";
    public const string Requests = "http_server_request_duration_seconds";

    private readonly Lock _gate = new();
    private readonly Dictionary<(string, string, double), Timing> _buckets = [];

    public static IReadOnlyList<double> Bounds { get; } =
        [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, double.PositiveInfinity];

    public void Record(string metric, string labels, TimeSpan duration) =>
        Add(new(metric, labels, Bounds.First(bound => duration.TotalSeconds <= bound), 1, duration.TotalSeconds));

    public List<Timing> Read()
    {
        lock (_gate)
        {
            return [.. _buckets.Values];
        }
    }

    /// <summary>Moves what has been recorded to the database. After a failure it is still here for the next try.</summary>
    public async Task FlushAsync(DbContext db, CancellationToken cancellation)
    {
        foreach (var timing in Read().Where(timing => timing.Count > 0))
        {
            var (metric, labels, bound, count, seconds) = timing;
            await db.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO timings AS t (metric, labels, bound, count, seconds)
                VALUES ({metric}, {labels}, {bound}, {count}, {seconds})
                ON CONFLICT (metric, labels, bound)
                DO UPDATE SET count = t.count + excluded.count, seconds = t.seconds + excluded.seconds
                """,
                cancellation);
            Add(timing with { Count = -count, Seconds = -seconds });
        }
    }

    private void Add(Timing more)
    {
        var key = (more.Metric, more.Labels, more.Bound);
        lock (_gate)
        {
            _buckets[key] = _buckets.TryGetValue(key, out var sum)
                ? sum with { Count = sum.Count + more.Count, Seconds = sum.Seconds + more.Seconds }
                : more;
        }
    }
}

internal sealed class TimingMapping : IEntityTypeConfiguration<Timing>
{
    public void Configure(EntityTypeBuilder<Timing> builder) =>
        builder.ToTable("timings").HasKey(timing => new { timing.Metric, timing.Labels, timing.Bound });
}
