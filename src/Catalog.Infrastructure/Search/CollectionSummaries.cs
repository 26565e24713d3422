using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// The summaries of collections as their scenes are now, at no cost to those who write scenes. A collection is read in full once.
/// After that it is enough to read the scenes that have changed and the last summary's examples: if those still cover that
/// summary, they cover all the other scenes too. What a request cannot read in time is read in the background, and left out of
/// the answers until then.
/// </summary>
internal sealed partial class CollectionSummaries(SearchDatabase database, ILogger<CollectionSummaries> log) : BackgroundService
{
    private const int SecondsInRequest = 1;
    private const int SecondsInBackground = 3600;

    private readonly ConcurrentDictionary<string, SceneSummary> _latest = new();
    private readonly ConcurrentDictionary<string, bool> _postponed = new();
    private readonly Channel<string> _queue = Channel.CreateUnbounded<string>();

    /// <summary>The summaries of each of the collections, which are empty for one that is still being read.</summary>
    public async Task<Dictionary<string, JsonObject>> OfAsync(IReadOnlyList<string> ids, CancellationToken cancellation)
    {
        await using var session = await database.OpenAsync(SecondsInRequest, cancellation);
        var summaries = await ReadOrPostponeAsync(session, [.. ids.Where(id => !_postponed.ContainsKey(id))]);
        return ids.ToDictionary(id => id, id => summaries.GetValueOrDefault(id) ?? []);
    }

    /// <summary>
    /// The summaries of every one of the collections, for a search that would miss any that had none. It has a search's time.
    /// </summary>
    public async Task<Dictionary<string, JsonObject>> OfAllAsync(string[] ids, CancellationToken cancellation)
    {
        await using var session = await database.OpenAsync(cancellation);
        var summaries = await ReadOrPostponeAsync(session, ids);
        return summaries.Count == ids.Length
            ? summaries
            : throw new SearchTimeoutException("The summaries of some collections are still being read. Try again later.");
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (string id in _queue.Reader.ReadAllAsync(stoppingToken))
        {
            try
            {
                await using var session = await database.OpenAsync(SecondsInBackground, stoppingToken);
                await UpdateAsync(session, [id], []);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(error, id);
            }

            _postponed.TryRemove(id, out _);
        }
    }

    private async Task<Dictionary<string, JsonObject>> ReadOrPostponeAsync(SearchSession session, string[] ids)
    {
        Dictionary<string, SceneSummary> current = [];
        try
        {
            await UpdateAsync(session, ids, current);
        }
        catch (SearchTimeoutException)
        {
            foreach (string id in ids.Where(id => !current.ContainsKey(id) && _postponed.TryAdd(id, true)))
            {
                await _queue.Writer.WriteAsync(id, CancellationToken.None);
            }
        }

        return current.ToDictionary(summary => summary.Key, summary => summary.Value.ToJson());
    }

    /// <param name="current">Gets each summary once it is known, and so keeps those that came before a time-out.</param>
    private async Task UpdateAsync(SearchSession session, string[] ids, Dictionary<string, SceneSummary> current)
    {
        var known = ids.Where(_latest.ContainsKey).ToDictionary(id => id, id => _latest[id]);
        if (known.Count > 0)
        {
            string cursor = known.Values.Min(summary => summary.Cursor).ToString(CultureInfo.InvariantCulture);
            long[] examples = [.. known.Values.SelectMany(summary => summary.Examples)];
            var recent = await SummarySql.ReadAsync(
                session,
                known.Keys,
                $"{session.IsAnyOf("collection_id", [.. known.Keys])} "
                + $"and (changed_xid >= {session.Bind(cursor)}::xid8 or key = any({session.Bind(examples)}))");
            Keep(recent.Where(summary => summary.Value.Covers(known[summary.Key])));
        }

        string[] rest = [.. ids.Except(current.Keys)];
        if (rest.Length > 0)
        {
            Keep(await SummarySql.ReadAsync(session, rest, session.IsAnyOf("collection_id", rest)));
        }

        void Keep(IEnumerable<KeyValuePair<string, SceneSummary>> summaries)
        {
            foreach (var (id, summary) in summaries)
            {
                current[id] = summary;
                _latest[id] = summary;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The summaries of {Collection} could not be read. The next request for it tries again")]
    private partial void LogFailure(Exception error, string collection);
}
