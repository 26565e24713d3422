namespace Catalog.Worker.Measuring;

/// <summary>
/// When a decoder crashes the process, every scene in flight is a suspect. Suspects run alone, so that a second crash
/// counts only against the file that caused it.
/// </summary>
internal sealed class Quarantine : IDisposable
{
    private const int Places = 256;

    private readonly SemaphoreSlim door = new(1);
    private readonly SemaphoreSlim places = new(Places);

    public async Task<T> RunAsync<T>(bool alone, Func<Task<T>> work, CancellationToken cancellation)
    {
        var taken = 0;
        try
        {
            await door.WaitAsync(cancellation);
            try
            {
                for (; taken < (alone ? Places : 1); taken++)
                {
                    await places.WaitAsync(cancellation);
                }
            }
            finally
            {
                door.Release();
            }

            return await work();
        }
        finally
        {
            if (taken > 0)
            {
                places.Release(taken);
            }
        }
    }

    public void Dispose()
    {
        door.Dispose();
        places.Dispose();
    }
}
