using Catalog.Domain;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Catalog.Worker.Measuring;

internal enum AttemptOutcome
{
    Done,
    Failed,

    /// <summary>The work was changed, deleted or finished by someone else meanwhile, so nothing was saved.</summary>
    Overtaken,
}

/// <summary>
/// Work that decodes an upload, and so may hang or kill its worker. All its writes do nothing once it has been overtaken.
/// </summary>
internal interface IGuardedWork<TResult>
{
    /// <summary>The same for all attempts at one state of the work, and for nothing else.</summary>
    string Id { get; }

    /// <summary>What messages call it: a scene, a job.</summary>
    string Noun { get; }

    /// <summary>What the user can do about a file that is no longer stored.</summary>
    string MissingFileAdvice { get; }

    /// <summary>Work that decodes nothing is never to blame for a crash, and its attempts are not counted.</summary>
    bool Decodes => true;

    /// <summary>The stored count of attempts that have begun and not ended, as it was when the work was read.</summary>
    int Attempts { get; }

    /// <summary>That count as it is now; 0 when overtaken.</summary>
    Task<int> ReadAttemptsAsync(CancellationToken cancellation);

    /// <returns>False when overtaken, as with the two below, which also set the count to 0.</returns>
    Task<bool> AddAttemptsAsync(int change, CancellationToken cancellation);

    Task<bool> SaveAsync(TResult result, CancellationToken cancellation);

    Task<bool> FailAsync(string error, CancellationToken cancellation);

    /// <summary>Runs outside any transaction. An <see cref="InputException"/> fails the work with its message.</summary>
    Task<TResult> DoAsync(CancellationToken cancellation);
}

/// <summary>
/// Takes work to done or failed. Only an outage or a shutdown leaves it as it was, for Hangfire to try again.
/// </summary>
/// <remarks>
/// A crash leaves no trace of its own, so an attempt is counted before it begins, and the count is taken back however it ends.
/// While it lasts it also holds a lock, which goes with its process. The count less the locks is thus the number of deaths.
/// </remarks>
internal sealed partial class AttemptGuard(
    NpgsqlDataSource source,
    DatabaseWatch database,
    CrashIsolationGate gate,
    TimeProvider time,
    IHostApplicationLifetime host,
    ILogger<AttemptGuard> log)
{
    public static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(30);

    private const int MostDeaths = 3;
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TakeBackInterval = TimeSpan.FromMilliseconds(250);

    public async Task<AttemptOutcome> RunAsync<T>(IGuardedWork<T> work, CancellationToken cancellation)
    {
        if (!work.Decodes)
        {
            return await DoAndSaveAsync(work, cancellation);
        }

        var deaths = work.Attempts == 0 ? 0 : await CountDeathsAsync(work, cancellation);
        if (deaths >= MostDeaths)
        {
            // An outage takes the locks of live attempts too. They need a moment after it to take back their count.
            await Task.Delay(8 * TakeBackInterval, time, cancellation);
            deaths = await CountDeathsAsync(work, cancellation);
        }

        if (deaths >= MostDeaths)
        {
            var cause = $"The worker died three times on this {work.Noun}. "
                + "Its file may be damaged in a way that crashes the decoder, or need more memory than the worker has.";
            return await FailAsync(work, cause, cancellation);
        }

        return await gate.RunAsync(alone: deaths > 0, () => AttemptAsync(work, cancellation), cancellation);
    }

    private static async Task<AttemptOutcome> FailAsync<T>(IGuardedWork<T> work, string error, CancellationToken cancellation) =>
        await work.FailAsync(error, cancellation) ? AttemptOutcome.Failed : AttemptOutcome.Overtaken;

    private async Task<int> CountDeathsAsync<T>(IGuardedWork<T> work, CancellationToken cancellation)
    {
        var underWay = await AdvisoryLock.CountHoldersAsync(source, work.Id, cancellation);
        return await work.ReadAttemptsAsync(cancellation) - underWay;
    }

    private async Task<AttemptOutcome> AttemptAsync<T>(IGuardedWork<T> work, CancellationToken cancellation)
    {
        await using var signOfLife = await AdvisoryLock.ShareAsync(source, work.Id, cancellation);
        if (!await CountAttemptAsync(work))
        {
            return AttemptOutcome.Overtaken;
        }

        var outcome = AttemptOutcome.Overtaken;
        try
        {
            outcome = await DoAndSaveAsync(work, cancellation);
            return outcome;
        }
        finally
        {
            if (outcome == AttemptOutcome.Overtaken)
            {
                await TakeBackAsync(work, floor: 0);
            }
        }
    }

    /// <summary>Not cancellable, since a count that was raised unnoticed would never be taken back.</summary>
    private async Task<bool> CountAttemptAsync<T>(IGuardedWork<T> work)
    {
        try
        {
            return await work.AddAttemptsAsync(1, CancellationToken.None);
        }
        catch (Exception error) when (error.IsOutage())
        {
            // Perhaps only the answer was lost.
            await TakeBackAsync(work, floor: work.Attempts);
            throw;
        }
    }

    private async Task<AttemptOutcome> DoAndSaveAsync<T>(IGuardedWork<T> work, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        try
        {
            var result = await DoInTimeAsync(work, cancellation);
            return await work.SaveAsync(result, cancellation) ? AttemptOutcome.Done : AttemptOutcome.Overtaken;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && !IsOutage(error))
        {
            // That includes a result that cannot be stored, for trying again would not change it.
            return await FailAsync(work, Explain(error, work), cancellation);
        }

        // A server that hangs looks like a slow statement, but for the watch.
        bool IsOutage(Exception error) => error.IsOutage() || (error.IsTimeout() && database.WasAwaySince(started));
    }

    private async Task<T> DoInTimeAsync<T>(IGuardedWork<T> work, CancellationToken cancellation)
    {
        using var deadline = new CancellationTokenSource(TimeLimit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        var stop = either.Token;
        var doing = Task.Run(() => work.DoAsync(stop), stop);
        try
        {
            return await doing.WaitAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A query must end before its context is used again. A native decoder cannot be interrupted, and is left behind.
            await Task.WhenAny(doing, Task.Delay(TimeToStop, CancellationToken.None));
            cancellation.ThrowIfCancellationRequested();
            throw new InputException("file", $"This {work.Noun} took longer than {TimeLimit.TotalMinutes} minutes.");
        }
    }

    /// <summary>Waits out an outage, since giving up would leave the attempt looking like a death.</summary>
    /// <param name="floor">A count that is no higher than this is left as it is.</param>
    private async Task TakeBackAsync<T>(IGuardedWork<T> work, int floor)
    {
        while (true)
        {
            try
            {
                if (await work.ReadAttemptsAsync(CancellationToken.None) > floor)
                {
                    await work.AddAttemptsAsync(-1, CancellationToken.None);
                }

                return;
            }
            catch (Exception error) when (error.IsOutage() || error.IsTimeout())
            {
                await Task.Delay(TakeBackInterval, time, host.ApplicationStopping);
            }
        }
    }

    private string Explain<T>(Exception error, IGuardedWork<T> work)
    {
        if (error is InputException)
        {
            return error.Message;
        }

        if (error is FileNotFoundException)
        {
            return $"A file of this {work.Noun} is missing from the storage. {work.MissingFileAdvice}";
        }

        LogFault(error, work.Id);
        return error.IsTimeout()
            ? $"The database took too long over this {work.Noun}. Try it again when the database is less busy."
            : $"This {work.Noun} failed unexpectedly. The worker's log has the cause.";
    }

    [LoggerMessage(LogLevel.Error, "The {Work} failed unexpectedly")]
    private partial void LogFault(Exception error, string work);
}
