namespace Catalog.Cli.Serve;

/// <summary>How long to wait before starting a worker again: a second, and twice as long each time that it ends early.</summary>
internal sealed class RestartDelay(TimeProvider time)
{
    private const int MaxSeconds = 60;

    /// <summary>Shorter than a job's lease, so a file that crashes one worker after another does not slow the restarts.</summary>
    private static readonly TimeSpan Early = TimeSpan.FromSeconds(15);

    private long _startedAt;

    /// <summary>How many workers in a row have ended soon after their start.</summary>
    public int EarlyEnds { get; private set; }

    public void Started() => _startedAt = time.GetTimestamp();

    public TimeSpan Ended()
    {
        EarlyEnds = time.GetElapsedTime(_startedAt) < Early ? EarlyEnds + 1 : 0;
        return TimeSpan.FromSeconds(Math.Clamp(Math.Pow(2, EarlyEnds - 1), 1, MaxSeconds));
    }
}
