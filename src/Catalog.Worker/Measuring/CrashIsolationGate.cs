namespace Catalog.Worker.Measuring;

/// <summary>
/// When a decoder crashes the process, every scene in flight is a suspect. Suspects run alone, so that a second crash
/// counts only against the file that caused it.
/// </summary>
internal sealed class CrashIsolationGate : IDisposable
{
    private const int Places = 256;

    private readonly SemaphoreSlim _door = new(1);
    private readonly SemaphoreSlim _places = new(Places);

    public async Task<T> RunAsync<T>(bool alone, Func<Task<T>> work, CancellationToken cancellation)
    {
        var taken = 0;
        try
        {
            await _door.WaitAsync(cancellation);
            try
            {
                for (; taken < (alone ? Places : 1); taken++)
                {
                    await _places.WaitAsync(cancellation);
                }
            }
            finally
            {
                _door.Release();
            }

            return await work();
        }
        finally
        {
            if (taken > 0)
            {
                _places.Release(taken);
            }
        }
    }

    public void Dispose()
    {
        _door.Dispose();
        _places.Dispose();
    }
}
