using System.Net;
using System.Runtime.CompilerServices;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Catalog.Domain;

namespace Catalog.Infrastructure.Storage;

/// <summary>Keeps files in an S3-compatible bucket, which any number of processes may share.</summary>
internal sealed class S3Store(S3Settings settings, FileRecords records) : FileStore(records), IDisposable
{
    /// <summary>S3's limit for a single PUT.</summary>
    private const long MaxBytes = 5L << 30;

    private const int SlowestBytesPerSecond = 256 << 10;
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(30);

    private readonly AmazonS3Client _s3 = settings.CreateClient();
    private bool _hasMarker;

    protected override async Task<Stream> OpenAsync(string key, CancellationToken cancellation)
    {
        try
        {
            var head = await ReachAsync(
                limit => _s3.GetObjectMetadataAsync(settings.Bucket, settings.Prefix + key, limit), cancellation);
            return new RangeStream(head.ContentLength, (from, limit) => OpenAtAsync(key, from, head.ContentLength, limit));
        }
        catch (StorageUnavailableException error)
            when (error.InnerException is AmazonS3Exception { StatusCode: HttpStatusCode.NotFound })
        {
            // The answer to a HEAD does not say whether the file or the whole bucket is missing.
            await ListOneAsync(cancellation);
            throw new FileNotFoundException("The file is not in the storage.", key);
        }
    }

    protected override async Task<LocalFile> CopyHereAsync(string key, CancellationToken cancellation)
    {
        using var found = await ReachAsync(
            limit => _s3.GetObjectAsync(settings.Bucket, settings.Prefix + key, limit), cancellation);
        var scratch = new ScratchFolder();
        var copy = new LocalFile(scratch.File("copy"), scratch);
        try
        {
            return await ReachAsync(CopyAsync, cancellation, found.ContentLength);
        }
        catch
        {
            copy.Dispose();
            throw;
        }

        async Task<LocalFile> CopyAsync(CancellationToken limit)
        {
            await using var file = File.Create(copy.Path);
            await found.ResponseStream.CopyToAsync(file, limit);
            return copy;
        }
    }

    public override Task DeleteAsync(string key, CancellationToken cancellation) =>
        ReachAsync(limit => _s3.DeleteObjectAsync(settings.Bucket, settings.Prefix + key, limit), cancellation);

    public override async IAsyncEnumerable<ListedFile> ListAsync(
        string area, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var request = new ListObjectsV2Request { BucketName = settings.Bucket, Prefix = $"{settings.Prefix}{area}/" };
        do
        {
            var page = await ReachAsync(limit => _s3.ListObjectsV2Async(request, limit), cancellation);
            foreach (var file in page.S3Objects ?? [])
            {
                yield return new(file.Key[settings.Prefix.Length..], file.LastModified?.ToUniversalTime() ?? DateTime.MaxValue);
            }

            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        }
        while (request.ContinuationToken is not null);
    }

    public void Dispose() => _s3.Dispose();

    /// <summary>
    /// Makes one call under a time limit, and turns whatever goes wrong with it into one of our two exceptions.
    /// </summary>
    internal static async Task<T> ReachAsync<T>(
        Func<CancellationToken, Task<T>> call, CancellationToken cancellation, long bytes = 0)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(LongestCall + TimeSpan.FromSeconds(bytes / SlowestBytesPerSecond));
        try
        {
            return await call(limit.Token);
        }
        catch (AmazonS3Exception error) when (error.ErrorCode == "NoSuchKey")
        {
            throw new FileNotFoundException("The file is not in the storage.");
        }
        catch (AmazonServiceException error)
        {
            throw new StorageUnavailableException($"The bucket in {S3Settings.BucketSetting} answers: {error.ErrorCode}.", error);
        }
        catch (Exception error) when (IsNetworkFailure(error) && !cancellation.IsCancellationRequested)
        {
            throw new StorageUnavailableException($"The bucket in {S3Settings.BucketSetting} does not answer.", error);
        }
    }

    /// <summary>A bucket cannot be unmounted, so one look is enough.</summary>
    protected override async Task RequireMarkerAsync(CancellationToken cancellation)
    {
        if (!_hasMarker)
        {
            await base.RequireMarkerAsync(cancellation);
            _hasMarker = true;
        }
    }

    protected override async Task<bool> ExistsAsync(string key, CancellationToken cancellation)
    {
        try
        {
            await using var file = await OpenAsync(key, cancellation);
            return true;
        }
        catch (FileNotFoundException)
        {
            return false;
        }
    }

    protected override Task ProbeAsync(CancellationToken cancellation)
    {
        Disks.RequireRoom(Path.GetTempPath(), 1 << 20, "temporary folder");
        return ListOneAsync(cancellation);
    }

    /// <summary>A signed PUT needs the length and the hash first, so the content goes through a temporary file.</summary>
    protected override async Task WriteAsync(string key, Func<Stream, Task> write, CancellationToken cancellation)
    {
        using var scratch = new ScratchFolder();
        await using var spool = File.Create(scratch.File("spool"), bufferSize: 1);
        await write(spool);
        if (spool.Length > MaxBytes)
        {
            throw new TooLargeException("file", $"The file is larger than the limit of {MaxBytes >> 30} GB for S3 storage.");
        }

        spool.Position = 0;
        var request = new PutObjectRequest
        {
            BucketName = settings.Bucket,
            Key = settings.Prefix + key,
            InputStream = spool,
            AutoCloseStream = false,
            UseChunkEncoding = false,
        };
        await ReachAsync(limit => _s3.PutObjectAsync(request, limit), cancellation, spool.Length);
    }

    private static bool IsNetworkFailure(Exception error) => error
        is AmazonClientException or HttpRequestException or IOException or OperationCanceledException or TimeoutException
        or System.Net.Sockets.SocketException;

    private async Task ListOneAsync(CancellationToken cancellation)
    {
        var request = new ListObjectsV2Request { BucketName = settings.Bucket, Prefix = $"{settings.Prefix}health", MaxKeys = 1 };
        await ReachAsync(limit => _s3.ListObjectsV2Async(request, limit), cancellation);
    }

    private async Task<Stream> OpenAtAsync(string key, long from, long length, CancellationToken cancellation)
    {
        var request =
            new GetObjectRequest { BucketName = settings.Bucket, Key = settings.Prefix + key, ByteRange = new(from, length - 1) };
        return (await _s3.GetObjectAsync(request, cancellation)).ResponseStream;
    }
}
