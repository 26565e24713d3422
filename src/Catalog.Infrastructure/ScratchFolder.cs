namespace Catalog.Infrastructure;

/// <summary>
/// A temporary folder, private to this user, that goes when it is disposed. It holds a lock that the system drops with its
/// process, so a later process can tell one that was left behind from one that is in long use.
/// </summary>
internal sealed class ScratchFolder : IDisposable
{
    private const string Prefix = "catalog-scratch-";
    private const string LockName = "lock";

    private readonly string _root;
    private readonly FileStream _lock;

    static ScratchFolder() => RemoveAbandoned(TimeProvider.System);

    public ScratchFolder()
    {
        try
        {
            _root = Directory.CreateTempSubdirectory(Prefix).FullName;
            _lock = Lock(_root, FileMode.CreateNew);
            Path = Directory.CreateDirectory(System.IO.Path.Combine(_root, "files")).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StorageUnavailableException("The temporary folder cannot be written. Check TMPDIR.", error);
        }
    }

    public string Path { get; }

    public static void RemoveAbandoned(TimeProvider time)
    {
        // A folder is without its lock for a moment after it is made.
        var settled = time.GetUtcNow() - TimeSpan.FromMinutes(1);
        var temporary = new DirectoryInfo(System.IO.Path.GetTempPath());
        foreach (var folder in temporary.Exists ? temporary.EnumerateDirectories($"{Prefix}*") : [])
        {
            try
            {
                if (folder.LinkTarget is null && folder.LastWriteTimeUtc < settled)
                {
                    Lock(folder.FullName, FileMode.Open).Dispose();
                    folder.Delete(recursive: true);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It is in use, or another user's.
            }
        }
    }

    /// <summary>The path for a file in the folder. The name must be our own, never a user's.</summary>
    public string File(string name) => System.IO.Path.Combine(Path, name);

    public void Dispose()
    {
        _lock.Dispose();
        try
        {
            Directory.Delete(_root, recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // Another process found it unlocked, or the system has cleared its temporary files.
        }
    }

    private static FileStream Lock(string root, FileMode mode) =>
        new(System.IO.Path.Combine(root, LockName), mode, FileAccess.Write, FileShare.None);
}
