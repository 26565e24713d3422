using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Catalog.Infrastructure.Storage;

/// <summary>
/// Keeps files in a local or mounted folder. A folder that has vanished is an outage, not a loss of every file.
/// </summary>
internal sealed partial class FolderStore(DataFolder folder, FileRecords records, ILogger<FolderStore> log)
    : FileStore(records), IHostedService
{
    private const long LeastFreeBytes = 1 << 20;

    private readonly FileRecords _records = records;

    /// <summary>Lies beside the storage, so it stays when the volume goes. It protects a catalog that has no files yet.</summary>
    private string MarkedNote => $"{folder.Files}-marked";

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await RequireMarkerAsync(cancellationToken);
            await File.WriteAllTextAsync(MarkedNote, await _records.WriterAsync(cancellationToken), cancellationToken);
        }
        catch (Exception error) when (error.IsOutage())
        {
            // Searches work meanwhile, and the volume may yet come.
            LogUnavailable(error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Only the storage itself has to be writable.
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override Task DeleteAsync(string key, CancellationToken cancellation)
    {
        Reach(() => DeleteIfPresent(PathOf(key)));
        return Task.CompletedTask;
    }

    public override IAsyncEnumerable<ListedFile> ListAsync(string area, CancellationToken cancellation)
    {
        var top = new DirectoryInfo(PathOf(area));
        return Reach(() => top.Exists ? top.EnumerateFiles("*", SearchOption.AllDirectories) : [])
            .Select(file => new ListedFile($"{area}/{file.Directory!.Name}/{file.Name}", file.LastWriteTimeUtc))
            .ToAsyncEnumerable();
    }

    protected override Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
        Task.FromResult(Reach(() => File.Exists(PathOf(key))));

    protected override Task<Stream> OpenAsync(string key, CancellationToken cancellation) =>
        Task.FromResult<Stream>(Reach(() => File.OpenRead(Existing(key))));

    protected override Task<LocalFile> CopyHereAsync(string key, CancellationToken cancellation) =>
        Task.FromResult(new LocalFile(Existing(key)));

    protected override async Task WriteAsync(string key, Func<Stream, Task> write, CancellationToken cancellation)
    {
        var path = PathOf(key);
        await using var file = Reach(() => Create(path));
        try
        {
            await write(file);
            Reach(() => file.Flush(flushToDisk: true));
        }
        catch
        {
            await file.DisposeAsync();
            Reach(() => DeleteIfPresent(path));
            throw;
        }
    }

    protected override Task ProbeAsync(CancellationToken cancellation)
    {
        Disks.RequireRoom(folder.Files, LeastFreeBytes, "storage folder");
        return Task.CompletedTask;
    }

    protected override bool WasMarkedFor(string writer) => File.Exists(MarkedNote) && File.ReadAllText(MarkedNote) == writer;

    private static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);

        // Processes that start together all write the marker. No other key is ever written twice.
        return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
    }

    private static void DeleteIfPresent(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private string PathOf(string key) => Path.Combine(folder.Files, key);

    private string Existing(string key)
    {
        if (File.Exists(PathOf(key)))
        {
            return PathOf(key);
        }

        // We never remove an area's folder, so without it this process is not looking where the file was written.
        if (!Directory.Exists(PathOf(key.Split('/')[0])))
        {
            throw new StorageUnavailableException("The storage folder is empty. Is its volume mounted?");
        }

        throw new FileNotFoundException("The file is not in the storage.", key);
    }

    private void Reach(Action operation) => Reach(() =>
    {
        operation();
        return true;
    });

    private T Reach<T>(Func<T> operation)
    {
        if (!Directory.Exists(folder.Files))
        {
            throw new StorageUnavailableException("The storage folder is missing. Is its volume mounted?");
        }

        try
        {
            return operation();
        }
        catch (Exception error) when (error is (IOException and not FileNotFoundException) or UnauthorizedAccessException)
        {
            throw new StorageUnavailableException("The storage folder cannot be read or written.", error);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Uploads are refused and scenes wait: {Cause}")]
    private partial void LogUnavailable(string cause);
}
