using Catalog.Infrastructure.SavedSearches;

namespace Catalog.Worker.Webhooks;

/// <summary>Polls a few searches at a time, so that many webhooks cannot use up the connections to the database.</summary>
internal sealed class MatchFinder(ScenePoller poller) : IDisposable
{
    private readonly SemaphoreSlim _slots = new(4);

    public async Task<PollResult> PollAsync(SavedSearch saved, int limit, string? cursor, CancellationToken stopping)
    {
        await _slots.WaitAsync(stopping);
        try
        {
            return await poller.PollAsync(saved.ToSearch() with { Limit = limit }, cursor, stopping);
        }
        finally
        {
            _slots.Release();
        }
    }

    public void Dispose() => _slots.Dispose();
}
