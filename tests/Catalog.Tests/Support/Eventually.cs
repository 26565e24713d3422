using System.Diagnostics;

namespace Catalog.Tests.Support;

internal static class Eventually
{
    /// <summary>Polls until a value passes. The limit is generous: it catches a hang, and times nothing.</summary>
    public static async Task<T> Async<T>(Func<Task<T>> read, Func<T, bool> passes)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            var value = await read();
            if (passes(value))
            {
                return value;
            }

            if (clock.Elapsed > TimeSpan.FromMinutes(3))
            {
                throw new TimeoutException($"It never came about. Last seen: {value}");
            }

            await Task.Delay((int)Math.Clamp(clock.ElapsedMilliseconds / 10, 25, 250));
        }
    }
}
