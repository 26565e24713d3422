using Catalog.Domain;
using Catalog.Infrastructure;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Infrastructure.Search;
using Catalog.Infrastructure.Webhooks;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Catalog.Worker.Webhooks;

/// <summary>
/// Gives each webhook that is due a turn, side by side, so that a slow receiver holds up only its own messages. A message is
/// saved along with the cursor that passes its scenes, and dropped only once the receiver has accepted it, so a crash at any
/// point can repeat a message but never lose one.
/// </summary>
internal sealed partial class WebhookRunner(
    NetworkTasks tasks,
    WebhookStore store,
    SavedSearchStore searches,
    MatchFinder finder,
    WebhookSender sender,
    TimeProvider time,
    ILogger<WebhookRunner> log)
{
    private const string Kind = "webhook/";
    private const int MostAtOnce = 64;

    /// <summary>Nothing is posted while a webhook is starting, so it need not keep to the size of a message.</summary>
    private const int ScenesWhileStarting = 1000;

    private static readonly TimeSpan LongestTurn = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstBackOff = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromDays(1);

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public async Task StartDueAsync(CancellationToken stopping)
    {
        var due = await store.ListDueAsync(stopping);
        while (tasks.CountOf(Kind) < MostAtOnce && await TryStartAsync() is { } started)
        {
            due.Remove(started);
        }

        Task<string?> TryStartAsync() =>
            tasks.TryStartAsync<WebhookRunner>(Kind, due, (runner, searchId, stop) => runner.TakeTurnAsync(searchId, stop));
    }

    private async Task TakeTurnAsync(string searchId, CancellationToken stopping)
    {
        if (await store.ClaimAsync(searchId, stopping) is not { } hook)
        {
            return;
        }

        try
        {
            await TryAsync(hook, stopping);
            await store.SaveAsync(hook, [], stopping);
        }
        catch (DbUpdateConcurrencyException)
        {
            // It was deleted or set again, or an outage took our lock and another worker has claimed it.
        }
    }

    private async Task TryAsync(Webhook hook, CancellationToken stopping)
    {
        try
        {
            var isBehind = await CatchUpAsync(hook, stopping);
            hook.ClearError();
            hook.NextTryAt = isBehind ? Now : Now + PollInterval;
        }
        catch (DeliveryException error)
        {
            hook.NoteFailure(error.Message, Now, error.IsFinal ? null : Now + BackOff(hook.Failures, error.RetryAfter));
            LogFailure(hook.SearchId, error.Message);
        }
        catch (Exception error)
            when (error is not DbUpdateConcurrencyException && !error.IsOutage() && !stopping.IsCancellationRequested)
        {
            hook.NoteFailure("The worker failed. Its log has the cause.", Now, Now + BackOff(hook.Failures, null));
            LogFault(error, hook.SearchId);
        }
    }

    /// <returns>Whether the turn ran out with more to do.</returns>
    private async Task<bool> CatchUpAsync(Webhook hook, CancellationToken stopping)
    {
        var started = time.GetTimestamp();
        var more = true;
        while (more && time.GetElapsedTime(started) < LongestTurn)
        {
            if (hook.Message is null)
            {
                more = await ComposeAsync(hook, stopping);
            }

            if (hook.Message is not null)
            {
                await sender.PostAsync(hook, stopping);
                hook.NoteDelivery(Now);
                await store.SaveAsync(hook, [], stopping);
            }
        }

        return more;
    }

    /// <summary>Moves the cursor on by a page, and makes a message of any news in it.</summary>
    /// <returns>Whether there are more pages.</returns>
    private async Task<bool> ComposeAsync(Webhook hook, CancellationToken stopping)
    {
        var limit = hook.IsStarting ? ScenesWhileStarting : MatchMessage.MostScenes;
        PollResult page;
        try
        {
            var saved = await searches.GetAsync(hook.SearchId, hasKey: true, stopping);
            page = await finder.PollAsync(saved, limit, hook.Cursor, stopping);
        }
        catch (InputException error) when (error.Field == "cursor")
        {
            // The database was restored from a dump. Every match is looked at again, and the known ones are passed over.
            hook.Cursor = null;
            hook.IsStarting = false;
            return true;
        }
        catch (Exception error) when (error is InputException or SearchTimeoutException)
        {
            throw new DeliveryException($"The search failed. {error.Message}");
        }

        var known = await store.KnownAmongAsync(hook, [.. page.Scenes.Select(scene => scene.Key)], stopping);
        var news = page.Scenes.ExceptBy(known, scene => scene.Key).ToList();
        var wasStarting = hook.IsStarting;
        if (news.Count > 0 && !wasStarting)
        {
            hook.Message = MatchMessage.Write(hook, news, Now);
            hook.MessageId = $"msg_{Guid.NewGuid():N}";
        }

        hook.Cursor = page.Cursor;
        hook.IsStarting = wasStarting && page.More;
        var more = page.More || wasStarting;
        if (more || news.Count > 0)
        {
            await store.SaveAsync(hook, [.. news.Select(scene => scene.Key)], stopping);
        }

        return more;
    }

    /// <summary>Doubles with each failure. The jitter spreads out webhooks that failed together.</summary>
    private static TimeSpan BackOff(int earlierFailures, TimeSpan? retryAfter)
    {
        var seconds = Math.Min(FirstBackOff.TotalSeconds * Math.Pow(2, earlierFailures), LongestBackOff.TotalSeconds);
        var asked = Math.Min(retryAfter?.TotalSeconds ?? 0, LongestRetryAfter.TotalSeconds);
        return TimeSpan.FromSeconds(Math.Max(asked, seconds * (1 - (0.2 * Random.Shared.NextDouble()))));
    }

    [LoggerMessage(LogLevel.Warning, "The webhook of the saved search {Search} failed: {Cause}")]
    private partial void LogFailure(string search, string cause);

    [LoggerMessage(LogLevel.Error, "The worker failed on the webhook of the saved search {Search}")]
    private partial void LogFault(Exception error, string search);
}
