using System.Runtime.CompilerServices;
using System.Text.Json;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Ingest;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Microsoft.Extensions.Options;
using Batch = System.Collections.Generic.List<(Catalog.Domain.Items.StacItem Item, long Index, long Line)>;

namespace Catalog.Api.Items;

/// <summary>
/// Loads Items in batches, each in a transaction of its own, parsing one while the database takes the one before.
/// </summary>
internal sealed class BulkItems(string collectionId, ItemOrigin origin, bool upsert, BulkLoader loader, BulkReportWriter report)
{
    private const int BatchItems = 2_000;
    private const int BatchBytes = 8 << 20;

    public static async Task<IResult> LoadAsync(
        string collectionId, string? method, bool? restore, HttpContext context, BulkLoader loader)
    {
        var (services, cancellation) = (context.RequestServices, context.RequestAborted);
        if (method is not (null or "insert" or "upsert"))
        {
            throw new InputException("method", $"method is insert or upsert, not '{method}'.");
        }

        if (context.Request.Query.Keys.FirstOrDefault(name => name is not ("method" or "restore")) is { } unknown)
        {
            throw new InputException(unknown, $"bulk_items has no parameter '{unknown}'. It takes method and restore.");
        }

        if (restore is true && !context.Holds(KeyScope.Admin))
        {
            return Problems.Of(StatusCodes.Status403Forbidden, "Restoring measured values needs an admin key.", "restore");
        }

        // The body has no limit, and it waits whenever the database does.
        context.Request.AllowBodyOf(null);
        context.Features.Get<IHttpMinRequestBodyDataRateFeature>()?.MinDataRate = null;
        await services.GetRequiredService<CollectionStore>().EnsureAsync(collectionId, cancellation);

        await using var report = new BulkReportWriter(
            services.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions);
        var load = new BulkItems(
            collectionId, restore is true ? ItemOrigin.Export : ItemOrigin.Client, method == "upsert", loader, report);
        await load.RunAsync(context.Request.Body, cancellation);
        await report.WriteAsync(context.Response, cancellation);
        return TypedResults.Empty;
    }

    private async Task RunAsync(Stream body, CancellationToken cancellation)
    {
        var storing = Task.CompletedTask;
        try
        {
            await foreach (var batch in BatchesAsync(body, cancellation))
            {
                await storing;
                storing = Task.Run(() => StoreAsync(batch, cancellation), cancellation);
            }
        }
        finally
        {
            await storing;
        }

        await loader.FinishAsync(report.Stored, cancellation);
    }

    private async Task StoreAsync(Batch batch, CancellationToken cancellation)
    {
        var outcomes = await loader.LoadAsync(batch.ConvertAll(entry => entry.Item), origin, upsert, cancellation);
        var errors = new Dictionary<StacItem, InputException?>(ReferenceEqualityComparer.Instance);
        outcomes.ForEach(outcome => errors.Add(outcome.Item, outcome.Error));
        foreach (var (item, index, line) in batch)
        {
            if (errors.TryGetValue(item, out var error) && error is not null)
            {
                report.Fail(index, line, item.Id, error);
                continue;
            }

            report.Stored++;
            report.Replaced += errors.ContainsKey(item) ? 1 : 0;
        }
    }

    private async IAsyncEnumerable<Batch> BatchesAsync(Stream body, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var (batch, bytes) = (new Batch(), 0);
        await using var items = new ItemStream(body).ReadAsync(cancellation).GetAsyncEnumerator(cancellation);
        for (long index = 0; await NextAsync(items, index); index++)
        {
            if (Parse(items.Current, index) is { } item)
            {
                batch.Add((item, index, items.Current.Line));
                bytes += item.Json.Length;
            }

            if (batch.Count == BatchItems || bytes >= BatchBytes)
            {
                yield return batch;
                (batch, bytes) = ([], 0);
            }
        }

        yield return batch;
    }

    /// <summary>When the body breaks off, that is reported like a bad Item, and those before it are still stored.</summary>
    private async ValueTask<bool> NextAsync(IAsyncEnumerator<RawItem> items, long index)
    {
        try
        {
            return await items.MoveNextAsync();
        }
        catch (InputException error)
        {
            report.Fail(index, null, null, error);
            return false;
        }
    }

    private StacItem? Parse(RawItem raw, long index)
    {
        try
        {
            raw.CheckSize();
            return StacItem.Read(raw.Json, collectionId, origin);
        }
        catch (InputException error)
        {
            report.Fail(index, raw.Line, IdOf(raw.Json.Span), error);
            return null;
        }
    }

    /// <summary>The id of an Item that may be malformed further on.</summary>
    private static string? IdOf(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        try
        {
            while (reader.Read())
            {
                if (reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName } && reader.ValueTextEquals("id"u8)
                    && reader.Read())
                {
                    return reader.GetString();
                }
            }

            return null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
