using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Reprocessing;

/// <summary>Starts runs and changes their state. Every change to a run, its tasks or its batches holds the run's lock.</summary>
internal sealed class RunStore(CatalogDb db, CollectionStore collections, JobQueue jobs, TimeProvider time)
{
    public static NotFoundException NotFound(long id) => new("id", $"There is no reprocessing run {id}.");

    /// <param name="search">The body of a POST to /search.</param>
    public async Task<ReprocessRun> StartAsync(RunScope scope, JsonElement search, CancellationToken cancellation)
    {
        foreach (var collectionId in Read(search).Collections)
        {
            await collections.RequireAsync(collectionId, cancellation);
        }

        return await CatalogDb.InTransactionAsync(async () =>
        {
            var run = new ReprocessRun { Scope = scope, Search = search.GetRawText(), CreatedAt = time.GetUtcNow().UtcDateTime };
            db.Add(run);
            await db.SaveChangesAsync(cancellation);
            Advance(run);
            return run;
        });
    }

    /// <summary>Pauses, resumes or cancels. Batches under way end within their second, and still count.</summary>
    public Task<ReprocessRun> MoveAsync(long id, RunState state, CancellationToken cancellation) =>
        ChangeAsync(id, run => Task.FromResult(Move(run, state)), cancellation);

    /// <summary>Runs one transaction with the run locked, and saves what it changed.</summary>
    internal Task<T> ChangeAsync<T>(long id, Func<ReprocessRun, Task<T>> change, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(async () =>
        {
            db.ChangeTracker.Clear();
            var locked = db.Set<ReprocessRun>().FromSql($"SELECT * FROM reprocess_runs WHERE id = {id} FOR NO KEY UPDATE");
            var result = await change(await locked.SingleOrDefaultAsync(cancellation) ?? throw NotFound(id));
            await db.SaveChangesAsync(cancellation);
            return result;
        });

    internal void Advance(ReprocessRun run) => jobs.Enqueue(new AdvanceRun(run.Id), Queues.Default);

    private static SceneSearch Read(JsonElement body)
    {
        var search = SceneSearch.FromJson(body);
        if (search.UsesAoi)
        {
            throw new InputException("search", "A run cannot select by aoi values. Select by intersects or bbox alone.");
        }

        return search.Token is null && !body.TryGetProperty("limit", out _)
            ? search
            : throw new InputException("search", "A run takes every scene that matches. Leave out limit and token.");
    }

    private ReprocessRun Move(ReprocessRun run, RunState state)
    {
        if (run.State == state)
        {
            return run;
        }

        if (run.FinishedAt is not null)
        {
            throw new ConflictException("id", $"Run {run.Id} has ended: it is {run.State.ToString().ToLowerInvariant()}.");
        }

        run.State = state;
        if (state == RunState.Cancelled)
        {
            run.Finish(state, time);
        }

        Advance(run);
        return run;
    }
}
