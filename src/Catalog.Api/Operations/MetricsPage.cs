using System.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Monitoring;
using Catalog.Infrastructure.Reprocessing;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Operations;

/// <summary>
/// The metrics in Prometheus's text format. Those about jobs come from the database, and are alike on every API.
/// </summary>
internal sealed class MetricsPage(CatalogDb db, Timings timings, Standbys standbys)
{
    public const string MediaType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly StringBuilder _text = new();

    public async Task<string> WriteAsync(CancellationToken cancellation)
    {
        var own = timings.Read();
        Histogram(Timings.Searches, "Time to answer a search, in this process.", own);
        Histogram(Timings.Requests, "Time to answer any request, in this process.", own);
        Single("process_resident_memory_bytes", "gauge", "Memory of this process.", Environment.WorkingSet);
        Single("process_cpu_seconds_total", "counter", "CPU time of this process.", Environment.CpuUsage.TotalTime.TotalSeconds);
        Single("catalog_database_standbys", "gauge", "Standbys that this process sends searches to.", standbys.UsableCount);
        Single("catalog_database_up", "gauge", "Whether the database answered.", await TryWriteSharedAsync(cancellation) ? 1 : 0);
        return _text.ToString();
    }

    private async Task<bool> TryWriteSharedAsync(CancellationToken cancellation)
    {
        try
        {
            await WriteQueuesAsync(cancellation);
            await WriteBacklogAsync(cancellation);
            var shared = await db.Set<Timing>().AsNoTracking().ToListAsync(cancellation);
            Histogram(Timings.Jobs, "Time that a job ran, in all workers.", shared);
            Histogram(Timings.Steps, "Time to measure and publish one step of one scene, in all workers.", shared);
            return true;
        }
        catch (Exception error) when (error.IsOutage() || error.IsTimeout())
        {
            return false;
        }
    }

    private async Task WriteQueuesAsync(CancellationToken cancellation)
    {
        var queues = await db.Database.SqlQuery<QueueRow>(
            $"""
            SELECT name, count(q.id) FILTER (WHERE fetchedat IS NULL) AS waiting, count(fetchedat) AS running,
              coalesce(extract(epoch FROM now() - min(j.createdat) FILTER (WHERE fetchedat IS NULL)), 0)::float8 AS oldest,
              (SELECT coalesce(sum((data ->> 'WorkerCount')::int), 0) FROM hangfire.server
               WHERE jsonb_exists(data -> 'Queues', name) AND lastheartbeat > now() - interval '1 minute') AS threads
            FROM unnest({Queues.All.ToArray()}) name
            LEFT JOIN hangfire.jobqueue q ON q.queue = name LEFT JOIN hangfire.job j ON j.id = q.jobid
            GROUP BY name ORDER BY name
            """).ToListAsync(cancellation);

        // Downloads wait without a job.
        var downloads = await db.Database.SqlQuery<QueueRow>(
            $"""
            SELECT {Queues.Fetch} AS name, count(*) AS waiting, 0::bigint AS threads,
              coalesce(extract(epoch FROM now() - min(updated_at)), 0)::float8 AS oldest,
              (SELECT count(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database
               WHERE datname = current_database() AND locktype = 'advisory' AND objsubid = 2
                 AND classid = hashtext({Step.DownloadLock})::oid) AS running
            FROM measurements WHERE state = 'pending' AND step = 'fetch'
            """).SingleAsync(cancellation);
        queues = queues.ConvertAll(queue => queue.Name == Queues.Fetch ? queue.And(downloads) : queue);

        ByQueue("catalog_queue_depth", "Jobs that wait for a worker.", queue => queue.Waiting);
        ByQueue("catalog_queue_running", "Jobs that a worker has taken.", queue => queue.Running);
        ByQueue("catalog_queue_oldest_seconds", "Age of the oldest waiting job.", queue => queue.Oldest);
        ByQueue("catalog_queue_threads", "Threads of live workers that serve the queue.", queue => queue.Threads);

        void ByQueue(string metric, string help, Func<QueueRow, double> value)
        {
            Head(metric, "gauge", help);
            queues.ForEach(queue => Line($"{metric}{{queue=\"{queue.Name}\"}}", value(queue)));
        }
    }

    private async Task WriteBacklogAsync(CancellationToken cancellation)
    {
        var retrying = db.Database.SqlQuery<long>(
            $"SELECT count(*) AS \"Value\" FROM hangfire.job WHERE statename = 'Scheduled'");
        Single("catalog_jobs_scheduled", "gauge", "Jobs that wait to be tried again.", await retrying.SingleAsync(cancellation));
        var left = await db.Set<ReprocessRun>()
            .Where(run => run.FinishedAt == null)
            .SumAsync(run => run.Total - run.Processed, cancellation);
        Single("catalog_reprocess_remaining_scenes", "gauge", "Scenes that unfinished runs have yet to measure.", left);
    }

    private void Histogram(string metric, string help, List<Timing> all)
    {
        Head(metric, "histogram", help);
        var timingsOfMetric = all.Where(timing => timing.Metric == metric).OrderBy(timing => timing.Labels);
        foreach (var series in timingsOfMetric.GroupBy(timing => timing.Labels))
        {
            foreach (var bound in Timings.Bounds)
            {
                var count = series.Where(timing => timing.Bound <= bound).Sum(timing => timing.Count);
                Line($"{metric}_bucket{{{series.Key},le=\"{(double.IsFinite(bound) ? bound : "+Inf")}\"}}", count);
            }

            Line($"{metric}_sum{{{series.Key}}}", series.Sum(timing => timing.Seconds));
            Line($"{metric}_count{{{series.Key}}}", series.Sum(timing => timing.Count));
        }
    }

    private void Single(string metric, string type, string help, double value)
    {
        Head(metric, type, help);
        Line(metric, value);
    }

    private void Head(string metric, string type, string help) =>
        _text.Append(provider: null, $"# HELP {metric} {help}\n# TYPE {metric} {type}\n");

    private void Line(string series, double value) => _text.Append(provider: null, $"{series} {value}\n");

    private sealed record QueueRow(string Name, long Waiting, long Running, double Oldest, long Threads)
    {
        /// <param name="downloads">Its count of those that wait includes those that run.</param>
        public QueueRow And(QueueRow downloads) => this with
        {
            Waiting = Waiting + Math.Max(0, downloads.Waiting - downloads.Running),
            Running = Running + downloads.Running,
            Oldest = Math.Max(Oldest, downloads.Waiting > downloads.Running ? downloads.Oldest : 0),
        };
    }
}
