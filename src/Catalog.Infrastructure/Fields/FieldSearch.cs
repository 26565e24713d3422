using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Catalog.Infrastructure.Search;

namespace Catalog.Infrastructure.Fields;

/// <summary>How much one request may measure.</summary>
/// <param name="LeastScenes">Measured however long they take, so that a cold start does not cut a first page short.</param>
internal sealed record FieldBudget(int Scenes, TimeSpan Time, int LeastScenes = 16);

/// <summary>
/// Runs a search that uses the aoi: values. SQL finds the scenes that pass every other filter, their masks are measured here,
/// and SQL then filters, sorts and pages on the results.
/// </summary>
internal sealed class FieldSearch(SceneFinder finder, MaskStore masks, TimeProvider time)
{
    private const int SmallestBatch = 64;
    private const int LargestBatch = 500;

    private static readonly Operation IsMeasured = new(">=", new Property(QualityProperties.CloudPercent), new NumberLiteral(0));

    /// <summary>Past this, a page ends early and its next link goes on from there.</summary>
    internal FieldBudget ForAPage { get; init; } = new(5_000, TimeSpan.FromSeconds(3));

    /// <summary>A sort or a count needs every scene, so past this it is refused.</summary>
    internal FieldBudget ForEverything { get; init; } = new(20_000, TimeSpan.FromSeconds(20));

    public async Task<ScenePage> PageAsync(SceneSearch search, CancellationToken cancellation)
    {
        var field = new FieldShape(search.Area!);
        var needsAll = search.SortsByAoi || search.Count;
        var budget = needsAll ? ForEverything : ForAPage;
        var started = time.GetTimestamp();
        var measured = new List<AoiValues>();
        bool IsLate() => measured.Count >= budget.LeastScenes && time.GetElapsedTime(started) > budget.Time;

        // Scenes that were never measured have no mask, and must not use up the budget.
        var withMasks = search with { Filter = new Operation("and", IsMeasured, search.Filter ?? IsMeasured) };
        var after = needsAll ? null : search.Token;
        var size = needsAll ? LargestBatch : Math.Clamp(2 * search.Limit, SmallestBatch, LargestBatch);
        for (var examined = 0; ; examined += size, size = LargestBatch)
        {
            size = Math.Min(size, budget.Scenes - examined);
            var candidates = await finder.CandidatesAsync(withMasks, after, size + 1, cancellation);
            var batch = candidates.Take(size).Select(candidate => candidate.Key).ToArray();
            var done = await MeasureAsync(field, batch, measured, IsLate, cancellation);
            if (done == candidates.Count)
            {
                var last = await finder.PageAsync(search, measured, cancellation);
                return search.Token is null && last.Next is null ? last with { Matched = last.Scenes.Count } : last;
            }

            after = candidates[done - 1].Token;
            var isSpent = examined + size >= budget.Scenes || done < size || IsLate();
            if (needsAll && isSpent)
            {
                throw TooMuch(search, examined + done);
            }

            // A count that the page can do without gets the rest of the page's budget, and no more.
            var mayStopWhenFull = !needsAll && !search.CountIfQuick;
            if (isSpent
                || (mayStopWhenFull && (await finder.MatchingKeysAsync(search, measured, cancellation)).Count > search.Limit))
            {
                var page = await finder.PageAsync(search with { CountIfQuick = false }, measured, cancellation);
                return page with { Next = page.Next ?? after };
            }
        }
    }

    /// <summary>Adds the values of those scenes that have a mask, and returns how many scenes it got through in time.</summary>
    internal async Task<int> MeasureAsync(
        FieldShape field, long[] keys, List<AoiValues> measured, Func<bool> isLate, CancellationToken cancellation)
    {
        await foreach (var (key, mask) in masks.ReadAsync(keys, (_, grid) => field.WindowsOn(grid), cancellation))
        {
            var shares = mask.Over(field);
            measured.Add(new AoiValues(key, shares.Covered, shares.Clear, shares.Cloud, shares.Shadow, shares.Snow));
            if (isLate())
            {
                return Array.IndexOf(keys, key) + 1;
            }
        }

        return keys.Length;
    }

    private static InputException TooMuch(SceneSearch search, int scenes) => new(
        search.SortsByAoi ? "sortby" : "count",
        $"To {(search.SortsByAoi ? "sort" : "count")} by aoi: values, every scene over the area must be measured, and there are "
        + $"more than the {scenes:N0} that one request could. Narrow the datetime, the collections or the area.");
}
