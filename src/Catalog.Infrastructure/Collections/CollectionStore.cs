using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Microsoft.EntityFrameworkCore;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Collections;

/// <summary>Job: recompute the extent of a collection that is too large to scan during a request.</summary>
internal sealed record RefreshExtent(string CollectionId);

/// <summary>Where and when one or more scenes lie.</summary>
internal sealed record Extent(Envelope Box, DateTime Start, DateTime End)
{
    public static Extent Of(Geometry? footprint, DateTime start, DateTime end) =>
        new(footprint?.EnvelopeInternal ?? new(), start, end);

    public static Extent Around(IEnumerable<Extent> extents) => extents.Aggregate((a, b) => a.Union(b));

    public Extent Union(Extent other) =>
        new(Box.ExpandedBy(other.Box), Start < other.Start ? Start : other.Start, End > other.End ? End : other.End);
}

/// <summary>Creates collections and keeps their extents current.</summary>
internal sealed class CollectionStore(CatalogDb db, JobQueue jobs) : IJobHandler<RefreshExtent>
{
    private const int ScenesScannedInline = 50_000;

    /// <summary>Adds the collection unless its id is taken. Safe when two requests race.</summary>
    public async Task<bool> TryCreateAsync(JsonObject collection, CancellationToken cancellation)
    {
        ComputedSummaries.RemoveFrom(collection);
        var id = StacCollection.Normalize(collection);
        return await db.Database.ExecuteSqlAsync(
            $"INSERT INTO collections (id, document) VALUES ({id}, {StacJson.ToText(collection)}) ON CONFLICT DO NOTHING",
            cancellation) > 0;
    }

    /// <summary>Creates the collection if need be, ready to take scenes.</summary>
    public async Task EnsureAsync(string id, CancellationToken cancellation)
    {
        Identifiers.Check(id, "id");
        var states = await db.Collections.Where(collection => collection.Id == id)
            .Select(collection => collection.IsBeingDeleted)
            .ToListAsync(cancellation);
        if (states is [true])
        {
            throw new ConflictException("collection", $"Collection '{id}' is being deleted. Try again when it has gone.");
        }

        if (states is [])
        {
            await TryCreateAsync(new() { ["id"] = id }, cancellation);
        }
    }

    /// <summary>Throws <see cref="NotFoundException"/> unless the collection exists.</summary>
    public async Task RequireAsync(string id, CancellationToken cancellation)
    {
        if (!await db.Collections.AnyAsync(collection => collection.Id == id && !collection.IsBeingDeleted, cancellation))
        {
            throw NotFoundException.Collection(id);
        }
    }

    public async Task<CloudSettings> CloudSettingsAsync(string id, CancellationToken cancellation) => CloudSettingsJson.Read(
        await db.Collections.Where(collection => collection.Id == id)
            .Select(collection => collection.CloudSettings)
            .SingleOrDefaultAsync(cancellation));

    public Task<bool> DiscardsFetchedMasksAsync(string id, CancellationToken cancellation) =>
        db.Collections.AnyAsync(collection => collection.Id == id && collection.DiscardsFetchedMasks, cancellation);

    /// <summary>Widens the extent to hold new scenes. Most lie inside it already, and then the row is not even locked.</summary>
    public Task GrowAsync(string id, Extent added, CancellationToken cancellation)
    {
        var (west, south, east, north) = Edges(added.Box);
        return db.Database.ExecuteSqlAsync(
            $"""
            UPDATE collections SET
              west = least(west, {west}), south = least(south, {south}),
              east = greatest(east, {east}), north = greatest(north, {north}),
              start_time = least(start_time, {added.Start}), end_time = greatest(end_time, {added.End})
            WHERE id = {id} AND (west, south, east, north, start_time, end_time) IS DISTINCT FROM (
              least(west, {west}), least(south, {south}), greatest(east, {east}), greatest(north, {north}),
              least(start_time, {added.Start}), greatest(end_time, {added.End}))
            """,
            cancellation);
    }

    /// <summary>Narrows the extent after scenes have gone or moved, if they lay on its edge.</summary>
    public async Task ShrinkAsync(string id, Extent removed, CancellationToken cancellation)
    {
        var (west, south, east, north) = Edges(removed.Box);
        var onEdge = await db.Collections.AnyAsync(
            c => c.Id == id && (c.West >= west || c.South >= south || c.East <= east || c.North <= north
                || c.StartTime >= removed.Start || c.EndTime <= removed.End),
            cancellation);
        if (!onEdge)
        {
            return;
        }

        var beyondInline = db.Database.SqlQuery<long>(
            $"SELECT key AS \"Value\" FROM scenes WHERE collection_id = {id} OFFSET {ScenesScannedInline} LIMIT 1");
        if (await beyondInline.AnyAsync(cancellation))
        {
            jobs.Enqueue(new RefreshExtent(id), Queues.Default);
        }
        else
        {
            await RefreshAsync(id, cancellation);
        }
    }

    public Task RunAsync(RefreshExtent job, CancellationToken cancellation)
    {
        db.Database.SetCommandTimeout(TimeSpan.FromHours(1));
        return RefreshAsync(job.CollectionId, cancellation);
    }

    /// <summary>
    /// Recomputes the extent from the scenes. The lock comes first, so that the scan sees every growth before it.
    /// </summary>
    private Task<int> RefreshAsync(string id, CancellationToken cancellation) => db.Database.ExecuteSqlAsync(
        $"""
        SELECT FROM collections WHERE id = {id} FOR NO KEY UPDATE;
        UPDATE collections SET (west, south, east, north, start_time, end_time) = (
          SELECT min(ST_XMin(footprint)), min(ST_YMin(footprint)), max(ST_XMax(footprint)), max(ST_YMax(footprint)),
                 min(start_time), max(end_time)
          FROM scenes WHERE collection_id = {id})
        WHERE id = {id}
        """,
        cancellation);

    private static (double?, double?, double?, double?) Edges(Envelope box) =>
        box.IsNull ? default((double?, double?, double?, double?)) : (box.MinX, box.MinY, box.MaxX, box.MaxY);
}
