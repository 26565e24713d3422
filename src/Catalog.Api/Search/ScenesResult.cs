using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Domain.Items;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Csv;
using Catalog.Infrastructure.Search;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Search;

/// <summary>
/// A page of scenes as an ItemCollection or as CSV. Stored Items are copied out unparsed unless <c>fields</c> trims them.
/// </summary>
internal sealed class ScenesResult(SearchRequest request, SceneSearch search, ScenePage page, Links links) : IResult
{
    private static readonly PipeOptions Buffering = new(
        pauseWriterThreshold: 0, minimumSegmentSize: 1 << 18, useSynchronizationContext: false);

    /// <summary>Set when the page is one of a collection's own items.</summary>
    public string? CollectionId { get; init; }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        return request.WantsCsv
            ? WriteCsvAsync(httpContext.Response, httpContext.RequestAborted)
            : WriteGeoJsonAsync(httpContext.Response, httpContext.RequestAborted);
    }

    private async Task WriteCsvAsync(HttpResponse response, CancellationToken cancellation)
    {
        response.ContentType = CsvWriter.MediaType;
        response.Headers.ContentDisposition = "attachment; filename=scenes.csv";
        if (PagePosition.Around(search.Token, page.Next).Next is { } next)
        {
            response.Headers.Link = $"<{request.UrlOfPage(next)}>; rel=\"next\"";
        }

        await using var csv = new CsvWriter(response.Body);
        foreach (var row in new SceneTable(search, links).Rows(page.Scenes))
        {
            await csv.WriteRowAsync(row, cancellation);
        }
    }

    /// <summary>
    /// The page goes through pooled buffers so that it can be sent with its length: clients read that faster than chunks.
    /// </summary>
    private async Task WriteGeoJsonAsync(HttpResponse response, CancellationToken cancellation)
    {
        var buffer = new Pipe(Buffering);
        WriteCollection(buffer.Writer);
        (response.ContentType, response.ContentLength) = (MediaTypes.GeoJson, buffer.Writer.UnflushedBytes);
        await buffer.Writer.CompleteAsync();
        await buffer.Reader.CopyToAsync(response.BodyWriter, cancellation);
        await buffer.Reader.CompleteAsync();
    }

    private void WriteCollection(IBufferWriter<byte> output)
    {
        using var json = new Utf8JsonWriter(output, StacJson.WriterOptions);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        if (page.Matched is { } matched)
        {
            json.WriteNumber("numberMatched", matched);
        }

        json.WriteNumber("numberReturned", page.Scenes.Count);
        json.WriteStartArray("features");
        var item = new ArrayBufferWriter<byte>();
        foreach (var scene in page.Scenes)
        {
            item.ResetWrittenCount();
            links.WriteItem(item, scene.Document, scene.Collection, scene.Id);
            WriteItem(json, item.WrittenMemory);
        }

        json.WriteEndArray();
        json.WritePropertyName("links");
        PageLinks().WriteTo(json);
        json.WriteEndObject();
    }

    private void WriteItem(Utf8JsonWriter json, ReadOnlyMemory<byte> item)
    {
        if (search.Fields is null)
        {
            json.WriteRawValue(item.Span, skipInputValidation: true);
            return;
        }

        using var document = JsonDocument.Parse(item);
        search.Fields.Write(document.RootElement, json);
    }

    private JsonArray PageLinks()
    {
        var all = request.PageLinks(links, PagePosition.Around(search.Token, page.Next), MediaTypes.GeoJson);
        if (CollectionId is not null)
        {
            all.Add(Links.Link("collection", links.Collection(CollectionId)));
            all.Add(Links.Link("parent", links.Collection(CollectionId)));
        }

        return all;
    }
}
