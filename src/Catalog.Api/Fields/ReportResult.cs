using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Fields;

/// <summary>A table, streamed as JSON objects or as CSV with the same columns.</summary>
internal sealed class ReportResult(string name, ReportInput input, string[] columns, IEnumerable<object?[]> rows) : IResult
{
    private const int FlushBytes = 1 << 16;

    /// <summary>In CSV these make a last row, with no scene, under <c>fields</c>.</summary>
    public object[]? UnseenFields { get; init; }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        return input.WantsCsv
            ? WriteCsvAsync(httpContext.Response, httpContext.RequestAborted)
            : WriteJsonAsync(httpContext.Response, httpContext.RequestAborted);
    }

    private async Task WriteCsvAsync(HttpResponse response, CancellationToken cancellation)
    {
        response.ContentType = CsvWriter.MediaType;
        response.Headers.ContentDisposition = $"attachment; filename={name}.csv";
        await using var csv = new CsvWriter(response.Body);
        await csv.WriteRowAsync(columns, cancellation);
        var unseenRow = Array.ConvertAll(columns, object? (column) => column == "fields" ? UnseenFields : null);
        foreach (var row in UnseenFields is [_, ..] ? rows.Append(unseenRow) : rows)
        {
            await csv.WriteRowAsync(row.Select(CsvCell), cancellation);
        }
    }

    private async Task WriteJsonAsync(HttpResponse response, CancellationToken cancellation)
    {
        response.ContentType = MediaTypes.Json;
        var names = Array.ConvertAll(columns, column => JsonEncodedText.Encode(column));
        await using var json = new Utf8JsonWriter(response.Body, StacJson.WriterOptions);
        json.WriteStartObject();
        json.WriteString("timezone", input.Calendar.Zone);
        json.WriteNumber("scenes_without_mask", input.ScenesWithoutMask);
        if (UnseenFields is not null)
        {
            json.WritePropertyName("unseen_fields");
            WriteCell(json, UnseenFields);
        }

        json.WriteStartArray("rows");
        foreach (var row in rows)
        {
            json.WriteStartObject();
            for (var i = 0; i < names.Length; i++)
            {
                json.WritePropertyName(names[i]);
                WriteCell(json, row[i]);
            }

            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
            {
                await json.FlushAsync(cancellation);
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static object? CsvCell(object? cell) => cell switch
    {
        object[] list => string.Join(' ', list),
        JsonObject members => string.Join(' ', members.Select(member => $"{member.Key}={member.Value}")),
        _ => cell,
    };

    private static void WriteCell(Utf8JsonWriter json, object? cell)
    {
        switch (cell)
        {
            case double number:
                json.WriteReal(number);
                break;
            case int number:
                json.WriteNumberValue(number);
                break;
            case DateTimeOffset time:
                json.WriteStringValue(time.UtcDateTime);
                break;
            case DateOnly date:
                json.WriteStringValue(date.ToString("O", provider: null));
                break;
            case JsonObject members:
                members.WriteTo(json);
                break;
            case object[] list:
                json.WriteStartArray();
                Array.ForEach(list, item => WriteCell(json, item));
                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue((string?)cell);
                break;
        }
    }
}
