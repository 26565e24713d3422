using System.Text.Json.Nodes;
using NetTopologySuite.Geometries;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>What GeoParquet 1.1 says of a file's geometry columns, gathered as its rows are written.</summary>
/// <param name="boxesCover">Whether readers may filter by the Items' boxes. If not, the rows get envelopes for that.</param>
internal sealed class GeoMetadata(IReadOnlyList<ColumnWriter> columns, bool boxesCover)
{
    private readonly GeometryColumn _footprints = columns.OfType<GeometryColumn>().First();
    private readonly Envelope _extent = new();
    private bool _hasHeights;

    public BoxColumn? Envelopes { get; } = boxesCover ? null : new(ItemLayout.Envelope, ItemLayout.FlatBox);

    /// <summary>Takes note of the row that has just been written.</summary>
    public void AddRow()
    {
        if (_footprints.Latest is not { Envelope: { IsNull: false } envelope } footprint)
        {
            Envelopes?.WriteNull(repetition: 0, definition: 0);
            return;
        }

        Envelopes?.Add([envelope.MinX, envelope.MinY, envelope.MaxX, envelope.MaxY]);
        _extent.ExpandToInclude(envelope);
        _hasHeights |= footprint.HasHeights;
    }

    public JsonObject ToJson()
    {
        var described = new JsonObject();
        foreach (var column in columns.OfType<GeometryColumn>())
        {
            var types = new JsonArray([.. column.TypeNames.Select(name => (JsonNode)name)]);
            var description = new JsonObject { ["encoding"] = "WKB", ["geometry_types"] = types };
            described[column.Field.Name] = description;

            // No CRS means longitude and latitude, and a null one that it is unknown, as that of proj:geometry is.
            if (column != _footprints)
            {
                description["crs"] = null;
            }
        }

        if (!_extent.IsNull && !_hasHeights)
        {
            described["geometry"]!["bbox"] = new JsonArray(_extent.MinX, _extent.MinY, _extent.MaxX, _extent.MaxY);
        }

        var boxes = Envelopes?.Field.Name ?? "bbox";
        var edges = ItemLayout.FlatBox.Select(edge => KeyValuePair.Create(edge, (JsonNode?)new JsonArray(boxes, edge)));
        described["geometry"]!["covering"] = new JsonObject { ["bbox"] = new JsonObject(edges) };
        return new() { ["version"] = "1.1.0", ["primary_column"] = "geometry", ["columns"] = described };
    }
}
