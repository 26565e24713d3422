using System.Diagnostics;

namespace Catalog.Tests.Support;

internal static class Eventually
{
    /// <summary>Polls until a value passes. The limit is generous: it catches a hang, and times nothing.</summary>
    public static async Task<T> Async<T>(Func<Task<T>> read, Func<T, bool> passes)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(clock.ElapsedMilliseconds / 10, 25, 250))))
        {
            var value = await read();
            if (passes(value))
            {
                return value;
            }

            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), $"It never came about. Last seen: {value}");
        }
    }
}
