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
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Harvests;

/// <summary>
/// Runs the harvests and follows that are due. One saves its place after every page and stays due until it ends, so it outlives
/// a killed worker.
/// </summary>
internal sealed partial class HarvestRunner(
    CatalogDb db,
    NetworkTasks tasks,
    Downloader downloader,
    FollowReader followReader,
    BulkLoader loader,
    IOptions<FetchSettings> options,
    TimeProvider time,
    ILogger<HarvestRunner> log)
{
    private const string Kind = "harvest/";
    private const string EndedEarly = "The run ended early.";
    private const int MostAtOnce = 8;
    private const int MaxErrors = 20;

    /// <summary>A source that was out of reach is tried again this soon, however long the interval.</summary>
    private const int RetryMinutes = 15;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    private IQueryable<Harvest> Due => db.Set<Harvest>().AsNoTracking().Where(harvest => harvest.NextRunAt <= Now);

    public async Task StartDueAsync(CancellationToken cancellation)
    {
        var ids = await Due.OrderBy(harvest => harvest.NextRunAt).Select(harvest => harvest.Id).ToListAsync(cancellation);
        while (tasks.CountOf(Kind) < MostAtOnce && await TryStartAsync() is { } started)
        {
            ids.Remove(started);
        }

        Task<string?> TryStartAsync() =>
            tasks.TryStartAsync<HarvestRunner>(Kind, ids, (runner, id, stop) => runner.RunAsync(id, stop));
    }

    private static void Note(Harvest harvest, string error)
    {
        if (harvest.Errors.Count < MaxErrors && !harvest.Errors.Contains(error))
        {
            harvest.Errors.Add(error);
        }
    }

    private static void Fail(Harvest harvest, string source, string cause)
    {
        harvest.Failed++;
        Note(harvest, Quoting.Printable($"{source}: {cause}"));
    }

    private async Task RunAsync(string id, CancellationToken cancellation)
    {
        // It is read again under the lock, since another worker may have finished it meanwhile.
        if (await Due.SingleOrDefaultAsync(harvest => harvest.Id == id, cancellation) is not { } harvest)
        {
            return;
        }

        await BeginAsync(harvest, cancellation);
        var wait = harvest.EveryMinutes;
        var canResume = false;
        try
        {
            if (!await ReadAsync(harvest, cancellation))
            {
                return;
            }
        }
        catch (Exception error) when (!error.IsOutage() && !cancellation.IsCancellationRequested)
        {
            canResume = error is IOException || error.IsTimeout();
            wait = canResume ? Math.Min(wait, RetryMinutes) : wait;
            harvest.Errors = [$"{EndedEarly} {Explain(error, harvest)}", .. harvest.Errors.Take(MaxErrors - 1)];
        }

        if (!canResume)
        {
            harvest.Cursor = null;
            harvest.SearchesDone = 0;
        }

        harvest.FinishedAt = Now;
        await SaveAsync(harvest, harvest.FinishedAt.Value.AddMinutes(wait), cancellation);
        LogFinished(harvest.Id, harvest.CollectionId, harvest.Stored, harvest.Failed);
    }

    private async Task BeginAsync(Harvest harvest, CancellationToken cancellation)
    {
        if (!harvest.IsCutOff)
        {
            harvest.StartedAt = Now;
            harvest.Stored = 0;
            harvest.Failed = 0;
            harvest.Errors = [];
            if (harvest is Follow follow)
            {
                follow.AskedFrom = await followReader.ChooseStartAsync(follow, cancellation);
            }
        }

        harvest.Errors.RemoveAll(error => error.StartsWith(EndedEarly, StringComparison.Ordinal));
        harvest.FinishedAt = null;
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

    /// <returns>False when the harvest has been deleted or told to start anew.</returns>
    private async Task<bool> ReadAsync(Harvest harvest, CancellationToken cancellation)
    {
        await foreach (var page in PagesOf(harvest, cancellation))
        {
            // A download may start as soon as its scene is stored, and needs these.
            if (page.TokenOrigins.Except(harvest.TokenOrigins).ToList() is [_, ..] origins)
            {
                harvest.TokenOrigins.AddRange(origins);
                await SaveAsync(harvest, nextRun: null, cancellation);
            }

            await StoreAsync(harvest, page, cancellation);
            harvest.Cursor = page.Next is null ? null : JsonSerializer.Serialize(page.Next);
            harvest.SearchesDone += harvest is Follow && page.Next is null ? 1 : 0;
            if (!await SaveAsync(harvest, nextRun: null, cancellation))
            {
                return false;
            }
        }

        if (harvest is Follow follow)
        {
            await followReader.RetryFailedAsync(follow, cancellation);
            if (FollowReader.HasGivenUpASearch(follow))
            {
                return true;
            }

            follow.WhollyReadAt = follow.AskedFrom == follow.Since ? follow.StartedAt : follow.WhollyReadAt;
        }

        harvest.ReadThrough = harvest.StartedAt;
        return true;
    }

    private IAsyncEnumerable<StacPage> PagesOf(Harvest harvest, CancellationToken cancellation)
    {
        var resume = harvest.Cursor is null ? null : JsonSerializer.Deserialize<StacRequest>(harvest.Cursor);
        if (harvest is Follow follow)
        {
            return followReader.ReadAsync(follow, resume, cancellation);
        }

        var since = harvest is { LookbackDays: { } days, ReadThrough: { } last } ? last.AddDays(-days) : (DateTime?)null;
        var reader = new StacReader(new StacClient(downloader, Gateway.Of(options.Value)));
        return reader.ReadAsync(new Uri(harvest.Url), resume, since, cancellation);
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

        var follow = harvest as Follow;
        items = items.FindAll(item => follow is null || followReader.Keeps(follow, item));
        var outcomes = await loader.LoadAsync(items, ItemOrigin.Client, upsert: true, cancellation);
        var refused = outcomes.FindAll(outcome => outcome.Error is not null);
        refused.ForEach(outcome => Fail(harvest, Quoting.Quote(outcome.Item.Id), outcome.Error!.Message));
        harvest.Stored += items.Count - refused.Count;
        if (follow is not null && await followReader.NoteAsync(follow, items, cancellation) is { } noMask)
        {
            Note(harvest, $"Some scenes are not measured. {noMask}");
        }
    }

    /// <summary>Writes only what a run owns, so the schedule can be changed meanwhile.</summary>
    /// <returns>False when the harvest has been deleted or told to start anew.</returns>
    private async Task<bool> SaveAsync(Harvest harvest, DateTime? nextRun, CancellationToken cancellation)
    {
        if (harvest is Follow follow)
        {
            await db.Set<Follow>().Where(row => row.Id == harvest.Id && row.Revision == harvest.Revision).ExecuteUpdateAsync(
                update => update
                    .SetProperty(row => row.AskedFrom, follow.AskedFrom)
                    .SetProperty(row => row.WhollyReadAt, follow.WhollyReadAt),
                cancellation);
        }

        return await db.Set<Harvest>().Where(row => row.Id == harvest.Id && row.Revision == harvest.Revision).ExecuteUpdateAsync(
            update => update
                .SetProperty(row => row.SearchesDone, harvest.SearchesDone)
                .SetProperty(row => row.TokenOrigins, harvest.TokenOrigins)
                .SetProperty(row => row.NextRunAt, row => nextRun ?? row.NextRunAt)
                .SetProperty(row => row.ReadThrough, harvest.ReadThrough)
                .SetProperty(row => row.Cursor, harvest.Cursor)
                .SetProperty(row => row.StartedAt, harvest.StartedAt)
                .SetProperty(row => row.FinishedAt, harvest.FinishedAt)
                .SetProperty(row => row.Stored, harvest.Stored)
                .SetProperty(row => row.Failed, harvest.Failed)
                .SetProperty(row => row.Errors, harvest.Errors),
            cancellation) > 0;
    }

    [LoggerMessage(LogLevel.Error, "Harvest {Harvest} failed unexpectedly")]
    private partial void LogFault(Exception error, string harvest);

    [LoggerMessage(LogLevel.Information, "Harvest {Harvest} into {Collection}: {Stored} stored, {Failed} failed")]
    private partial void LogFinished(string harvest, string collection, long stored, long failed);
}
