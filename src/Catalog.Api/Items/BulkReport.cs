using System.Text;
using System.Text.Json;
using Catalog.Api.Http;
using Catalog.Domain;
using Microsoft.AspNetCore.WebUtilities;

namespace Catalog.Api.Items;

/// <summary>An Item that was not stored.</summary>
/// <param name="Index">Its place among the Items sent, from 0.</param>
/// <param name="Line">The line where it starts.</param>
internal sealed record BulkFailure(long Index, long? Line, string? Id, int Status, string Field, string Description);

/// <summary>
/// The answer of <c>bulk_items</c>. <paramref name="Stored"/> includes those that were <paramref name="Replaced"/>.
/// </summary>
internal sealed record BulkReport(long Stored, long Replaced, long Failed, IEnumerable<BulkFailure> Errors);

/// <summary>
/// Gathers a <see cref="BulkReport"/> in bounded memory: failures spill to a temporary file. They cannot be streamed back
/// as they happen, since most clients read nothing until they have sent everything.
/// </summary>
internal sealed class BulkReportWriter(JsonSerializerOptions format) : IAsyncDisposable
{
    private readonly FileBufferingWriteStream _errors = new(memoryThreshold: 1 << 20);
    private readonly Lock _gate = new();

    public long Stored { get; set; }

    public long Replaced { get; set; }

    public long Failed { get; private set; }

    public void Fail(long index, long? line, string? id, InputException error)
    {
        var failure = new BulkFailure(index, line, id, Problems.StatusOf(error), error.Field, error.Message);
        lock (_gate)
        {
            _errors.Write(Failed++ == 0 ? [] : ","u8);
            JsonSerializer.Serialize(_errors, failure, format);
        }
    }

    public async Task WriteAsync(HttpResponse response, CancellationToken cancellation)
    {
        response.ContentType = MediaTypes.Json;
        var counts = $$"""{"stored":{{Stored}},"replaced":{{Replaced}},"failed":{{Failed}},"errors":[""";
        await response.Body.WriteAsync(Encoding.UTF8.GetBytes(counts), cancellation);
        await _errors.DrainBufferAsync(response.Body, cancellation);
        await response.Body.WriteAsync("]}"u8.ToArray(), cancellation);
    }

    public ValueTask DisposeAsync() => _errors.DisposeAsync();
}
