using System.Threading.RateLimiting;
using Catalog.Api.Http;
using Catalog.Api.Search;
using Catalog.Api.Uploads;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Boundaries;

namespace Catalog.Api.Fields;

/// <summary>
/// Reads a boundary file from a request's body or from a form's <c>file</c> part. Each file is parsed in a process of its
/// own, so files take turns; those of callers with no key have a queue of their own. A file that waits is held in memory, so
/// the queues are short. It joins one only once it has arrived, or slow senders could keep everyone else out.
/// </summary>
internal sealed class BoundaryUploads(BoundaryParser parser) : IDisposable
{
    public const int MaxLargeWaiting = 4;
    public const int MaxSmallWaiting = 32;

    private const int SmallBytes = 5 << 20;
    private const int FormOverhead = 1 << 16;

    private static readonly BoundaryOptions Small = new()
    {
        WantsArea = true,
        MaxUnpackedBytes = 20 << 20,
        MaxFields = 2_000,
        MaxVertices = 100_000,
        MaxValues = 500_000,
        MaxMegabytesOfMemory = 512,
        MaxSeconds = 20,
    };

    private readonly ConcurrencyLimiter _largeTurn = new(new() { PermitLimit = 1, QueueLimit = MaxLargeWaiting });
    private readonly ConcurrencyLimiter _smallTurn = new(new() { PermitLimit = 2, QueueLimit = MaxSmallWaiting });

    /// <summary>An endpoint filter that answers a full queue with 503.</summary>
    public static async ValueTask<object?> ExplainFullQueueAsync(
        EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        try
        {
            return await next(call);
        }
        catch (QueueFullException error)
        {
            call.HttpContext.Response.Headers.RetryAfter = "5";
            return Problems.Of(StatusCodes.Status503ServiceUnavailable, error.Message);
        }
    }

    public Task<BoundarySet> ReadLargeAsync(HttpRequest request) =>
        ReadAsync(request, FieldParameters.Save, BoundaryFile.MaxBytes, new(), _largeTurn);

    public Task<BoundarySet> ReadSmallAsync(HttpRequest request) =>
        ReadAsync(request, FieldParameters.Import, SmallBytes, Small, _smallTurn);

    public void Dispose()
    {
        _largeTurn.Dispose();
        _smallTurn.Dispose();
    }

    private async Task<BoundarySet> ReadAsync(
        HttpRequest request, SearchParameter[] known, int maxBytes, BoundaryOptions limits, ConcurrencyLimiter turn)
    {
        var query = new CheckedQuery(request, known);
        var options = limits with
        {
            Crs = query.Text("crs"),
            SwapAxes = query.Flag("swap_axes"),
            Encoding = query.Text("encoding"),
            NameAttribute = query.Text("name_attribute"),
            Layer = query.Text("layer"),
        };
        var content = await ReadContentAsync(request, maxBytes);
        using var lease = await turn.AcquireAsync(cancellationToken: request.HttpContext.RequestAborted);
        if (!lease.IsAcquired)
        {
            throw new QueueFullException();
        }

        return await parser.ReadAsync(content, options, request.HttpContext.RequestAborted);
    }

    private static async Task<byte[]> ReadContentAsync(HttpRequest request, int maxBytes)
    {
        var cancellation = request.HttpContext.RequestAborted;
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) != true)
        {
            request.AllowBodyOf(null);
            return request.ContentLength > maxBytes
                ? throw new TooLargeException("file", $"The file is larger than the limit of {maxBytes >> 20} MB.")
                : await request.Body.ReadAllAsync(maxBytes, "file", cancellation);
        }

        byte[]? content = null;
        await request.ReadPartsAsync(maxBytes + FormOverhead, async part =>
        {
            if (part.Name != "file" || content is not null)
            {
                throw new InputException(
                    part.Name, "The form takes one part, 'file'. Zip a Shapefile's parts, and put options in the URL.");
            }

            content = await part.Body.ReadAllAsync(maxBytes, "file", cancellation);
        });
        return content ?? throw new InputException("file", "The form has no part named 'file'.");
    }

    internal sealed class QueueFullException() : Exception("Too many boundary files are waiting to be read. Try again shortly.");
}
