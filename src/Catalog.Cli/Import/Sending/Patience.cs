using System.Diagnostics;
using Catalog.Cli.Remote;

namespace Catalog.Cli.Import.Sending;

/// <summary>Lets a run of hours outlast a rate limit, or a restart of the service or its database.</summary>
internal static class Patience
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    public static async Task<T> RetryAsync<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        for (var pause = TimeSpan.FromMilliseconds(250); ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            try
            {
                return await request();
            }
            catch (ServiceException error) when (error.IsTransient && clock.Elapsed < Limit)
            {
                await Task.Delay(pause, cancellation);
            }
        }
    }
}
