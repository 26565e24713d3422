using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Ingest;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Worker.Harvests;

/// <summary>
/// Reads the harvests that are due, one at a time in each worker. They last for hours, so they take no thread from the job
/// queues. A harvest saves its place after every page and stays due until it ends, so it outlives a killed worker.
/// </summary>
internal sealed partial class HarvestRunner(
    CatalogDb db,
    NpgsqlDataSource source,
    Downloader downloader,
    IServiceScopeFactory scopes,
    TimeProvider time,
    ILogger<HarvestRunner> log)
{
    private const int MaxErrors = 20;

    /// <summary>A source that was out of reach is tried again this soon, however long the interval.</summary>
    private const int RetryMinutes = 15;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public async Task RunDueAsync(CancellationToken cancellation)
    {
        var due = db.Set<Harvest>().AsNoTracking().Where(harvest => harvest.NextRunAt <= Now);
        var ids = await due.OrderBy(harvest => harvest.NextRunAt).Select(harvest => harvest.Id).ToListAsync(cancellation);
        foreach (var id in ids)
        {
            // It is read again under the lock, since another worker may have finished it meanwhile.
            await using var turn = await AdvisoryLock.TryTakeAsync(source, $"harvest {id}", cancellation);
            if (turn is not null && await due.SingleOrDefaultAsync(harvest => harvest.Id == id, cancellation) is { } harvest)
            {
                await RunAsync(harvest, cancellation);
            }
        }
    }

    private async Task RunAsync(Harvest harvest, CancellationToken cancellation)
    {
        if (harvest.Cursor is null)
        {
            harvest.StartedAt = Now;
            harvest.Stored = 0;
            harvest.Failed = 0;
            harvest.Errors = [];
        }

        harvest.FinishedAt = null;
        var wait = harvest.EveryMinutes;
        try
        {
            await ReadAsync(harvest, cancellation);
            harvest.ReadThrough = harvest.StartedAt;
        }
        catch (Exception error) when (!error.IsOutage() && !cancellation.IsCancellationRequested)
        {
            if (error is IOException || error.IsTimeout())
            {
                wait = Math.Min(wait, RetryMinutes);
            }
            else
            {
                harvest.Cursor = null;
            }

            harvest.Errors = [$"The run ended early. {Explain(error, harvest)}", .. harvest.Errors.Take(MaxErrors - 1)];
        }

        harvest.FinishedAt = Now;
        await SaveAsync(harvest, harvest.FinishedAt.Value.AddMinutes(wait), cancellation);
        LogFinished(harvest.Id, harvest.CollectionId, harvest.Stored, harvest.Failed);
    }

    private string Explain(Exception error, Harvest harvest)
    {
        if (error is InputException or IOException)
        {
            return error.Message;
        }

        LogFault(error, harvest.Id);
        return error.IsTimeout() ? "The database took too long over a page." : "The worker's log has the cause.";
    }

    private static void Fail(Harvest harvest, string source, string cause)
    {
        harvest.Failed++;
        if (harvest.Errors.Count < MaxErrors)
        {
            harvest.Errors.Add(Quoting.Printable($"{source}: {cause}"));
        }
    }

    private async Task ReadAsync(Harvest harvest, CancellationToken cancellation)
    {
        var resume = harvest.Cursor is null ? null : JsonSerializer.Deserialize<StacRequest>(harvest.Cursor);
        var since = harvest is { LookbackDays: { } days, ReadThrough: { } last } ? last.AddDays(-days) : (DateTime?)null;
        await foreach (var page in new StacReader(downloader).ReadAsync(new Uri(harvest.Url), resume, since, cancellation))
        {
            await StoreAsync(harvest, page, cancellation);
            harvest.Cursor = page.Next is null ? null : JsonSerializer.Serialize(page.Next);
            if (!await SaveAsync(harvest, nextRun: null, cancellation))
            {
                return;
            }
        }
    }

    private async Task StoreAsync(Harvest harvest, StacPage page, CancellationToken cancellation)
    {
        page.Failures.ToList().ForEach(failure => Fail(harvest, failure.Source, failure.Cause));
        List<StacItem> items = [];
        foreach (var (json, location) in page.Items)
        {
            try
            {
                SourceItems.ForgetMeasures(json);
                SourceItems.Adopt(json, location, harvest.CollectionId);
                items.Add(StacItem.Read(json, harvest.CollectionId));
            }
            catch (InputException error)
            {
                Fail(harvest, Quoting.Quote(json.StringAt("id") ?? ""), error.Message);
            }
        }

        // A scope for each page, so that nothing tracked piles up over a long run.
        await using var scope = scopes.CreateAsyncScope();
        var loader = scope.ServiceProvider.GetRequiredService<BulkLoader>();
        var outcomes = await loader.LoadAsync(items, ItemOrigin.Client, upsert: true, cancellation);
        var refused = outcomes.FindAll(outcome => outcome.Error is not null);
        refused.ForEach(outcome => Fail(harvest, Quoting.Quote(outcome.Item.Id), outcome.Error!.Message));
        harvest.Stored += items.Count - refused.Count;
    }

    /// <summary>
    /// Writes only what a run owns, so the schedule can be changed meanwhile. False when the harvest has been deleted.
    /// </summary>
    private async Task<bool> SaveAsync(Harvest harvest, DateTime? nextRun, CancellationToken cancellation) =>
        await db.Set<Harvest>().Where(row => row.Id == harvest.Id).ExecuteUpdateAsync(
            update => update
                .SetProperty(row => row.NextRunAt, row => nextRun ?? row.NextRunAt)
                .SetProperty(row => row.ReadThrough, harvest.ReadThrough)
                .SetProperty(row => row.Cursor, harvest.Cursor)
                .SetProperty(row => row.StartedAt, harvest.StartedAt)
                .SetProperty(row => row.FinishedAt, harvest.FinishedAt)
                .SetProperty(row => row.Stored, harvest.Stored)
                .SetProperty(row => row.Failed, harvest.Failed)
                .SetProperty(row => row.Errors, harvest.Errors),
            cancellation) > 0;

    [LoggerMessage(LogLevel.Error, "Harvest {Harvest} failed unexpectedly")]
    private partial void LogFault(Exception error, string harvest);

    [LoggerMessage(LogLevel.Information, "Harvest {Harvest} into {Collection}: {Stored} stored, {Failed} failed")]
    private partial void LogFinished(string harvest, string collection, long stored, long failed);
}
