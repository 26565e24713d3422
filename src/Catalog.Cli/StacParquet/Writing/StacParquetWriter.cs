using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Parquet;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>Writes Items as stac-geoparquet, and holds one row group of them at a time.</summary>
internal sealed class StacParquetWriter
{
    /// <summary>The only one that the specification's schema accepts, though its text also allows 1.1.0.</summary>
    private const string SpecVersion = "1.0.0";

    private const int MaxGroupJsonBytes = 64 << 20;
    private const int MaxGroupCells = 16_000_000;

    private readonly StructColumn _item;
    private readonly TextColumn _exactColumn = new(ExactValues.Column);
    private readonly List<LeafColumn> _leaves;
    private readonly ParquetSchema _schema;
    private readonly GeoMetadata _geo;

    /// <param name="shape">It has seen every Item that is to be written.</param>
    public StacParquetWriter(ItemShape shape)
    {
        var members = shape.MemberColumns();
        var properties = new StructColumn("properties", shape.PropertyColumns()) { RequiredMember = "datetime" };
        _item = new StructColumn("item", [.. members, properties]) { RequiredMember = "geometry" };

        // Those two structs stay out of the schema, so their members are its columns.
        List<ColumnWriter> columns = [.. members, .. properties.Members, _exactColumn];
        _geo = new GeoMetadata(columns, shape.BoxesCover);
        if (_geo.Envelopes is { } envelopes)
        {
            columns.Add(envelopes);
        }

        _schema = new ParquetSchema([.. columns.Select(column => column.Field)]);
        _leaves = [.. columns.SelectMany(column => column.Leaves)];
    }

    public int MaxGroupRows { get; init; } = 50_000;

    public ExactValues Exact { get; } = new();

    public async Task WriteAsync(
        IEnumerable<JsonElement> items, JsonNode collection, Stream output, CancellationToken cancellation)
    {
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Zstd,
            CompressionLevel = CompressionLevel.Optimal,
        };
        await using var file = await ParquetWriter.CreateAsync(_schema, output, options, cancellationToken: cancellation);
        long jsonBytes = 0;
        foreach (var item in items)
        {
            cancellation.ThrowIfCancellationRequested();
            AddRow(item);
            jsonBytes += JsonMarshal.GetRawUtf8Value(item).Length;
            if (_exactColumn.Count >= MaxGroupRows || jsonBytes >= MaxGroupJsonBytes
                || _leaves.Sum(leaf => leaf.Count) >= MaxGroupCells)
            {
                await FlushAsync(file, cancellation);
                jsonBytes = 0;
            }
        }

        await FlushAsync(file, cancellation);
        var collections = new JsonObject { [collection.StringAt("id")!] = collection.DeepClone() };
        file.CustomMetadata = new Dictionary<string, string>
        {
            [ItemLayout.GeoKey] = StacJson.ToText(_geo.ToJson()),
            [ItemLayout.StacKey] = StacJson.ToText(new JsonObject { ["version"] = SpecVersion, ["collections"] = collections }),
        };
    }

    private void AddRow(JsonElement item)
    {
        _item.TryWrite(item, repetition: 0, Exact);
        _geo.AddRow();
        if (Exact.TakeRow() is { } json)
        {
            _exactColumn.Add(json, repetition: 0);
        }
        else
        {
            _exactColumn.WriteNull(repetition: 0, definition: 0);
        }
    }

    private async Task FlushAsync(ParquetWriter file, CancellationToken cancellation)
    {
        if (_exactColumn.Count == 0)
        {
            return;
        }

        using var group = file.CreateRowGroup();
        foreach (var leaf in _leaves)
        {
            await leaf.FlushAsync(group, cancellation);
        }
    }
}
