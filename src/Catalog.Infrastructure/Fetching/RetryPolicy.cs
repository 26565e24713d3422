using Polly;
using Polly.Retry;

namespace Catalog.Infrastructure.Fetching;

/// <summary>A server answered that it cannot serve now, and perhaps when to ask again.</summary>
internal sealed class ServerBusyException(int status, TimeSpan? retryAfter, string who = "it")
    : FetchException($"{who} answered {status}{(status == 429 ? " (too many requests)" : "")}")
{
    /// <summary>Whether the server works, and only finds that we ask too much.</summary>
    public bool IsRateLimit => status == 429;

    public TimeSpan? RetryAfter => retryAfter;

    public bool AsksForAPause => IsRateLimit || RetryAfter is not null;
}

/// <summary>
/// Tries again after pauses that double, with jitter, so that clients that failed together do not return together.
/// When it gives up, the last error is thrown.
/// </summary>
/// <param name="MayPass">Whether a later try could escape an error.</param>
internal sealed record RetryPolicy(Func<Exception, bool> MayPass, TimeSpan FirstPause, TimeSpan LongestPause, TimeProvider Time)
{
    public int MaxTries { get; init; } = int.MaxValue;

    /// <summary>Counted from the first failure, since one try at a large file may take longer than this.</summary>
    public TimeSpan GiveUpAfter { get; init; } = TimeSpan.MaxValue;

    public async Task<T> RunAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation)
    {
        long? firstFailure = null;
        var retry = new RetryStrategyOptions
        {
            ShouldHandle = failed => ValueTask.FromResult(failed.Outcome.Exception is { } error && MayPass(error)
                && Time.GetElapsedTime(firstFailure ??= Time.GetTimestamp()) < GiveUpAfter),
            MaxRetryAttempts = MaxTries - 1,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstPause,
            MaxDelay = LongestPause,
            DelayGenerator = failed => ValueTask.FromResult(PauseAskedBy(failed.Outcome.Exception)),
        };
        var pipeline = new ResiliencePipelineBuilder { TimeProvider = Time }.AddRetry(retry).Build();
        return await pipeline.ExecuteAsync(async _ => await attempt(), cancellation);
    }

    /// <summary>Null leaves the pause to the doubling.</summary>
    private TimeSpan? PauseAskedBy(Exception? error)
    {
        if (error is not ServerBusyException { RetryAfter: { } asked } || asked < FirstPause)
        {
            return null;
        }

        return asked < LongestPause ? asked : LongestPause;
    }
}
