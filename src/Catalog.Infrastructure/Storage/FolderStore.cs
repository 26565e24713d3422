using Catalog.Infrastructure.Database;

namespace Catalog.Infrastructure.Storage;

/// <summary>
/// Keeps files in a local or mounted folder. A folder that has vanished is an outage, not a loss of every file.
/// </summary>
internal sealed class FolderStore(DirectoryInfo folder, DatabaseIdentity writer) : FileStore(writer)
{
    private const SearchOption Deep = SearchOption.AllDirectories;

    private readonly string _root = folder.FullName;

    public override Task<Stream> OpenReadAsync(string key, CancellationToken cancellation) =>
        Task.FromResult<Stream>(Reach(() => File.OpenRead(Existing(key))));

    public override Task<LocalFile> LocalCopyAsync(string key, CancellationToken cancellation) =>
        Task.FromResult(Reach(() => new LocalFile(Existing(key))));

    public override Task DeleteAsync(string key, CancellationToken cancellation) =>
        Task.FromResult(Reach(() => Delete(PathOf(key))));

    public override IAsyncEnumerable<ListedFile> ListAsync(string area, CancellationToken cancellation) =>
        Reach(() => Directory.Exists(PathOf(area)) ? new DirectoryInfo(PathOf(area)).EnumerateFiles("*", Deep) : [])
            .Select(file => new ListedFile($"{area}/{file.Directory!.Name}/{file.Name}", file.LastWriteTimeUtc))
            .ToAsyncEnumerable();

    public override Task CheckAsync(CancellationToken cancellation) => Task.FromResult(Reach(() => true));

    protected override async Task WriteAsync(string key, Func<Stream, Task> write, CancellationToken cancellation)
    {
        var path = PathOf(key);
        try
        {
            await using var file = Reach(() => Create(path));
            await write(file);
            Reach(() => Sync(file));
        }
        catch
        {
            Delete(path);
            throw;
        }
    }

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    private static bool Sync(FileStream file)
    {
        file.Flush(flushToDisk: true);
        return true;
    }

    private static bool Delete(string path)
    {
        var existed = File.Exists(path);
        if (existed)
        {
            File.Delete(path);
        }

        return existed;
    }

    private string PathOf(string key) => Path.Combine(_root, key);

    /// <summary>We never remove an area's folder, so without it this is the bare mount point of a volume that is away.</summary>
    private string Existing(string key) =>
        File.Exists(PathOf(key)) ? PathOf(key)
        : Directory.Exists(PathOf(key.Split('/')[0])) ? throw new FileNotFoundException("The file is not in the storage.", key)
        : throw new StorageUnavailableException("The storage folder is empty. Is its volume mounted?");

    private T Reach<T>(Func<T> operation)
    {
        try
        {
            return Directory.Exists(_root)
                ? operation()
                : throw new StorageUnavailableException("The storage folder is missing.");
        }
        catch (Exception error) when (error is (IOException and not FileNotFoundException) or UnauthorizedAccessException)
        {
            throw new StorageUnavailableException("The storage folder cannot be read or written.", error);
        }
    }
}
