using System.Buffers;
using System.Security.Cryptography;
using Catalog.Domain;
using Catalog.Infrastructure.Database;

namespace Catalog.Infrastructure.Storage;

internal sealed record StoredFile(string Key, long Size, string Sha256);

/// <param name="WrittenAt">When its last byte was written.</param>
internal sealed record ListedFile(string Key, DateTime WrittenAt)
{
    /// <summary>The <see cref="DatabaseIdentity"/> of the catalog that wrote the file.</summary>
    public string Writer => Key[(Key.LastIndexOf('-') + 1)..];
}

/// <summary>A stored file as a path that GDAL can open. A temporary copy goes when this is disposed.</summary>
internal sealed class LocalFile(string path, ScratchFolder? scratch = null) : IDisposable
{
    public string Path => path;

    public void Dispose() => scratch?.Dispose();
}

/// <summary>
/// Files that are written once, under keys that we make up: no text of a user's ever becomes a path.
/// A missing file is a <see cref="FileNotFoundException"/>, and an outage a <see cref="StorageUnavailableException"/>.
/// </summary>
internal abstract class FileStore(FileRecords records)
{
    /// <summary>A file that tells the storage from a bare mount point, or from the wrong bucket.</summary>
    public const string Marker = "catalog-storage";

    /// <summary>Streams content to a new key. The file is whole and durable on return, and absent on failure.</summary>
    /// <param name="area">The first segment of the key, which tells what refers to the file.</param>
    /// <param name="field">What to call the content when it is longer than <paramref name="maxBytes"/>.</param>
    public async Task<StoredFile> SaveAsync(
        string area, Stream content, long maxBytes, string field, CancellationToken cancellation)
    {
        await RequireMarkerAsync(cancellation);
        var name = Guid.NewGuid().ToString("N");
        var key = $"{area}/{name[..2]}/{name}-{await records.WriterAsync(cancellation)}";
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        long size = 0;
        await WriteAsync(key, CopyAsync, cancellation);
        return new(key, size, Convert.ToHexStringLower(hash.GetCurrentHash()));

        async Task CopyAsync(Stream target)
        {
            using var buffer = MemoryPool<byte>.Shared.Rent(1 << 18);
            while (await content.ReadAtLeastAsync(buffer.Memory, buffer.Memory.Length, false, cancellation) is > 0 and var count)
            {
                size += count;
                if (size > maxBytes)
                {
                    throw new TooLargeException(field, $"The {field} is larger than the limit of {maxBytes >> 20} MB.");
                }

                hash.AppendData(buffer.Memory.Span[..count]);
                try
                {
                    await target.WriteAsync(buffer.Memory[..count], cancellation);
                }
                catch (IOException error)
                {
                    throw new StorageUnavailableException("The storage refused a write; it may be full.", error);
                }
            }
        }
    }

    public Task<StoredFile> SaveAsync(string area, byte[] content, CancellationToken cancellation) =>
        SaveAsync(area, new MemoryStream(content), long.MaxValue, "file", cancellation);

    /// <summary>Deletes files that nothing refers to any more. What an outage leaves behind, the sweep removes later.</summary>
    public async Task DiscardAsync(IEnumerable<string> keys)
    {
        try
        {
            foreach (var key in keys)
            {
                await DeleteAsync(key, CancellationToken.None);
            }
        }
        catch (StorageUnavailableException)
        {
            // The change that freed the files is committed, and must not be reported as failed.
        }
    }

    /// <summary>A seekable stream, so that HTTP range requests can be served from it.</summary>
    public async Task<Stream> OpenReadAsync(string key, CancellationToken cancellation)
    {
        await RequireMarkerAsync(cancellation);
        return await OpenAsync(key, cancellation);
    }

    public async Task<LocalFile> LocalCopyAsync(string key, CancellationToken cancellation)
    {
        await RequireMarkerAsync(cancellation);
        return await CopyHereAsync(key, cancellation);
    }

    /// <summary>Does nothing when the file is gone already.</summary>
    public abstract Task DeleteAsync(string key, CancellationToken cancellation);

    /// <summary>Every file of an area, in no order, and without holding the list in memory.</summary>
    public abstract IAsyncEnumerable<ListedFile> ListAsync(string area, CancellationToken cancellation);

    /// <summary>Throws unless the storage could take an upload now.</summary>
    public async Task CheckAsync(CancellationToken cancellation)
    {
        await RequireMarkerAsync(cancellation);
        await ProbeAsync(cancellation);
    }

    protected abstract Task<bool> ExistsAsync(string key, CancellationToken cancellation);

    protected abstract Task<Stream> OpenAsync(string key, CancellationToken cancellation);

    protected abstract Task<LocalFile> CopyHereAsync(string key, CancellationToken cancellation);

    protected abstract Task WriteAsync(string key, Func<Stream, Task> write, CancellationToken cancellation);

    protected abstract Task ProbeAsync(CancellationToken cancellation);

    /// <summary>Whether there is a sign, outside the storage, that this database has seen it with its marker.</summary>
    protected virtual bool WasMarkedFor(string writer) => false;

    /// <summary>
    /// A storage with no marker is given one if it is new, or holds the files that the database names, as one from release
    /// 1.0.0 does. Any other is not ours: what is written there would be lost, and what is missing there is not gone.
    /// </summary>
    protected virtual async Task RequireMarkerAsync(CancellationToken cancellation)
    {
        if (await ExistsAsync(Marker, cancellation))
        {
            return;
        }

        var sample = await records.SampleAsync(cancellation);
        var found = 0;
        foreach (var key in sample)
        {
            found += await ExistsAsync(key, cancellation) ? 1 : 0;
        }

        var isOurs = sample.Length == 0 ? !WasMarkedFor(await records.WriterAsync(cancellation)) : 2 * found >= sample.Length;
        if (isOurs)
        {
            await WriteAsync(Marker, _ => Task.CompletedTask, cancellation);
        }
        else if (!await ExistsAsync(Marker, cancellation))
        {
            throw new StorageUnavailableException(
                "The storage does not hold this catalog's files. Is its volume mounted, or the right bucket named? "
                + $"To go on without them, put an empty file named {Marker} at the top of the storage.");
        }
    }
}
