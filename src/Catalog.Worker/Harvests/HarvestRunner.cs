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

namespace Catalog.Worker.Harvests;

/// <summary>One run of a harvest. It saves its place after every page, and stops when the harvest is deleted.</summary>
internal sealed partial class HarvestRunner(
    CatalogDb db, Downloader downloader, IServiceScopeFactory scopes, ILogger<HarvestRunner> log)
{
    private const int MaxErrors = 20;

    /// <summary>A source that was out of reach is tried again this soon, however long the interval.</summary>
    private const int RetryMinutes = 15;

    public async Task RunAsync(string id, CancellationToken cancellation)
    {
        var harvest = await db.Set<Harvest>().AsNoTracking()
            .SingleOrDefaultAsync(harvest => harvest.Id == id && harvest.NextRunAt <= DateTime.UtcNow, cancellation);
        if (harvest is null)
        {
            return;
        }

        if (harvest.Cursor is null)
        {
            (harvest.StartedAt, harvest.Stored, harvest.Failed, harvest.Errors) = (DateTime.UtcNow, 0, 0, []);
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
            var mayPass = error is IOException;
            (wait, harvest.Cursor) = mayPass ? (Math.Min(wait, RetryMinutes), harvest.Cursor) : (wait, null);
            harvest.Errors = [$"The run ended early. {error.Message}", .. harvest.Errors.Take(MaxErrors - 1)];
        }

        harvest.FinishedAt = DateTime.UtcNow;
        await SaveAsync(harvest, harvest.FinishedAt.Value.AddMinutes(wait), cancellation);
        LogFinished(harvest.Id, harvest.CollectionId, harvest.Stored, harvest.Failed);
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

    [LoggerMessage(LogLevel.Information, "Harvest {Harvest} into {Collection}: {Stored} stored, {Failed} failed")]
    private partial void LogFinished(string harvest, string collection, long stored, long failed);
}
