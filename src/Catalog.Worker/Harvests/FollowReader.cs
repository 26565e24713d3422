using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.Harvests;

/// <summary>The part of one run that is a follow's own: what it asks for, what it keeps, and what it retries.</summary>
internal sealed class FollowReader(CatalogDb db, SceneStore scenes, SourceGateways gateways, Downloader downloader)
{
    private const string SearchGivenUp = "Some scenes are missing, since a page of a search fails at every size.";

    /// <summary>A follow of up to this many scenes reads its whole period in every run.</summary>
    private const int FewScenes = 1_000;

    /// <summary>This many Items in a row that were not asked for show an API that ignores the question.</summary>
    private const int MostStrays = 2_000;

    /// <summary>A larger one looks back this far for late scenes, and reads everything weekly for reprocessed ones.</summary>
    private static readonly TimeSpan Lookback = TimeSpan.FromDays(30);
    private static readonly TimeSpan WholeReadInterval = TimeSpan.FromDays(7);

    private readonly HashSet<string> _kept = [];

    private Source _source = null!;
    private FollowArea _area = null!;
    private int _strays;

    /// <summary>It is told by the errors, since those outlive a killed worker.</summary>
    public static bool HasGivenUpASearch(Follow follow) =>
        follow.Errors.Exists(error => error.StartsWith(SearchGivenUp, StringComparison.Ordinal));

    public async Task<DateTime> ChooseStartAsync(Follow follow, CancellationToken cancellation)
    {
        var isRecentlyRead = follow.StartedAt - follow.WhollyReadAt < WholeReadInterval;
        var isLarge = isRecentlyRead
            && await db.Set<FollowedScene>().CountAsync(scene => scene.FollowId == follow.Id, cancellation) > FewScenes;
        return isLarge && follow.ReadThrough - Lookback is { } recent && recent > follow.Since ? recent : follow.Since;
    }

    /// <summary>The pages of each search that is left.</summary>
    public async IAsyncEnumerable<StacPage> ReadAsync(
        Follow follow, StacRequest? resume, [EnumeratorCancellation] CancellationToken cancellation)
    {
        _source = await db.Set<Source>().AsNoTracking().SingleAsync(source => source.Name == follow.SourceName, cancellation);
        _area = await FollowArea.ReadAsync(follow, db, cancellation);
        var client = new StacClient(downloader, gateways.For(_source));

        // Not every API takes an open end.
        var until = follow.Until ?? follow.StartedAt!.Value.AddDays(1);
        var search = new SourceSearch(_source, follow.SourceCollection, Period: PeriodOf(follow.AskedFrom, until));
        foreach (var box in follow.AskedFrom <= until ? _area.Boxes.Skip(follow.SearchesDone) : [])
        {
            var inBox = search with { Box = box };
            await using var pages = PagesAsync(inBox, resume, client, cancellation).GetAsyncEnumerator(cancellation);
            resume = null;
            StacPage page;
            do
            {
                page = await NextOrGiveUpAsync(pages, follow, inBox, client, cancellation);
                yield return page;
            }
            while (page.Next is not null);
        }

        if (follow.Stored + follow.Failed == 0 && follow.AskedFrom == follow.Since)
        {
            await search.RequireCollectionAsync(client, cancellation);
        }
    }

    /// <summary>A box holds ground between its fields, and neighbouring boxes find the same scenes.</summary>
    public bool Keeps(Follow follow, StacItem item)
    {
        var isWanted = IsInPeriod(follow, item) && (item.Footprint is null || _area.Meets(item.Footprint));
        _strays = isWanted || IsAskedFor(follow, item) ? 0 : _strays + 1;
        if (_strays > MostStrays)
        {
            throw new InputException("source", $"{_source.Api} seems to ignore the area or the dates that it is asked for.");
        }

        return isWanted && _kept.Add(item.Id);
    }

    /// <summary>Notes the scenes as the follow's.</summary>
    /// <returns>A word on the first that has no mask to fetch, if there is one.</returns>
    public async Task<string?> NoteAsync(Follow follow, List<StacItem> stored, CancellationToken cancellation)
    {
        var ids = stored.ConvertAll(item => item.Id);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO followed_scenes (follow_id, scene_key)
            SELECT h.id, s.key FROM harvests h JOIN scenes s ON s.collection_id = h.collection_id
            WHERE h.id = {follow.Id} AND h.revision = {follow.Revision} AND s.id = ANY({ids})
            ON CONFLICT DO NOTHING
            """,
            cancellation);
        var bare = await db.Scenes.AsNoTracking()
            .Where(scene => scene.CollectionId == follow.CollectionId && ids.Contains(scene.Id))
            .Where(scene => scene.Status == SceneStatus.None)
            .OrderBy(scene => scene.Id)
            .FirstOrDefaultAsync(cancellation);
        return bare is null ? null : _source.WhyNoMaskIn(bare.ReadSource());
    }

    /// <summary>
    /// Gives another try to the downloads that failed before this run. A mask that came but could not be read may have been cut
    /// short. It is fetched again only when the follow starts anew, since most such masks would fail in every run.
    /// </summary>
    public async Task RetryFailedAsync(Follow follow, CancellationToken cancellation)
    {
        var isAnew = follow.WhollyReadAt is null;
        var unreadable = db.Measurements.Where(row => row.Step == Step.Cloud.Name && row.State == SceneStatus.Failed);
        var failed =
            from followed in db.Set<FollowedScene>()
            join row in db.Measurements on followed.SceneKey equals row.SceneKey
            where followed.FollowId == follow.Id && row.Step == Step.Fetch.Name && row.UpdatedAt < follow.StartedAt
            where row.State == SceneStatus.Failed || (isAnew && unreadable.Any(cloud => cloud.SceneKey == row.SceneKey))
            select row.SceneKey;
        foreach (var key in await failed.ToListAsync(cancellation))
        {
            await scenes.WriteAsync(async () =>
            {
                var scene = await scenes.LockAsync(key, cancellation);
                if (scene is null || Step.Fetch.MeasurementOf(scene) is not { State: not SceneStatus.Pending } fetch)
                {
                    return null;
                }

                fetch.IsRetryAsked = true;
                return await scenes.SaveAsync(scene, cancellation);
            });
        }
    }

    private static string PeriodOf(DateTime from, DateTime to) => $"{from:s}Z/{to:s}Z";

    private static async IAsyncEnumerable<StacPage> PagesAsync(
        SourceSearch search, StacRequest? resume, StacClient client, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var first = await client.TryResumeAsync(resume, cancellation) ?? await search.FirstPageAsync(client, cancellation);
        await foreach (var page in client.PagesAsync(first, search.Source.UrlSecrets, cancellation))
        {
            yield return page;
        }
    }

    /// <summary>
    /// Waiting at a page that the API can never serve would keep out the other boxes, and every new scene. So its search ends
    /// with an empty page.
    /// </summary>
    private static async Task<StacPage> NextOrGiveUpAsync(
        IAsyncEnumerator<StacPage> pages, Follow follow, SourceSearch search, StacClient client, CancellationToken cancellation)
    {
        try
        {
            await pages.MoveNextAsync();
            return pages.Current;
        }
        catch (Exception error) when (StacClient.MayBeThePagesFault(error))
        {
            // If a search for next to nothing fails too, the source is down. That ends the run, which keeps its place.
            var probe = search with { Limit = 1, Period = PeriodOf(follow.AskedFrom, follow.AskedFrom.AddSeconds(1)) };
            await probe.FirstPageAsync(client, cancellation);
            if (!HasGivenUpASearch(follow))
            {
                follow.Errors.Insert(0, $"{SearchGivenUp} {error.Message}");
            }

            return new StacPage([], []);
        }
    }

    private static bool IsInPeriod(Follow follow, StacItem item) =>
        item.Properties.End >= follow.Since && !(item.Properties.Start > follow.Until);

    private bool IsAskedFor(Follow follow, StacItem item) =>
        IsInPeriod(follow, item) && _area.Boxes.Any(box => box.Intersects(item.Footprint!.EnvelopeInternal));
}
