using Catalog.Api.Http;
using Catalog.Api.Search;
using Catalog.Api.Uploads;
using Catalog.Domain;
using Catalog.Infrastructure.Boundaries;

namespace Catalog.Api.Fields;

/// <summary>
/// Reads a boundary file from a request's body or from a form's <c>file</c> part. Each file is parsed in a process of its
/// own, so files take turns; those of callers with no key have a queue of their own.
/// </summary>
internal sealed class BoundaryUploads(BoundaryParser parser) : IDisposable
{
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

    private readonly SemaphoreSlim _largeTurn = new(1);
    private readonly SemaphoreSlim _smallTurn = new(2);

    public Task<BoundarySet> ReadLargeAsync(HttpRequest request) => ReadAsync(request, BoundaryFile.MaxBytes, new(), _largeTurn);

    public Task<BoundarySet> ReadSmallAsync(HttpRequest request) => ReadAsync(request, SmallBytes, Small, _smallTurn);

    public void Dispose()
    {
        _largeTurn.Dispose();
        _smallTurn.Dispose();
    }

    private async Task<BoundarySet> ReadAsync(
        HttpRequest request, int maxBytes, BoundaryOptions limits, SemaphoreSlim turn)
    {
        var query = new CheckedQuery(request, FieldParameters.Import);
        var options = limits with
        {
            Crs = query.Text("crs"),
            Encoding = query.Text("encoding"),
            NameAttribute = query.Text("name_attribute"),
            Layer = query.Text("layer"),
        };
        var content = await ReadContentAsync(request, maxBytes);
        await turn.WaitAsync(request.HttpContext.RequestAborted);
        try
        {
            return await parser.ReadAsync(content, options, request.HttpContext.RequestAborted);
        }
        finally
        {
            turn.Release();
        }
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
}
