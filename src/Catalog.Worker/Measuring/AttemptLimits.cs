namespace Catalog.Worker.Measuring;

/// <summary>What any work that decodes an upload may cost before it is given up.</summary>
internal static class AttemptLimits
{
    /// <summary>How many workers it may take down with it.</summary>
    public const int Deaths = 3;

    public const int Minutes = 30;

    /// <summary>Throws <see cref="OperationCanceledException"/> when the time is up, whether or not the work stops.</summary>
    public static async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromMinutes(Minutes));
        var token = deadline.Token;

        // A native decoder cannot be interrupted, but it can be left behind.
        return await Task.Run(() => work(token), token).WaitAsync(token);
    }
}
