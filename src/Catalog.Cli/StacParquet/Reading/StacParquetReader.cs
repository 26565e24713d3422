using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>Reads the Items of a stac-geoparquet file, in the layout of any version of its specification.</summary>
internal sealed class StacParquetReader : IDisposable
{
    private readonly string _path;
    private readonly ParquetRows _rows;
    private readonly List<string> _columns;
    private readonly GeometryLayout _geometry;
    private readonly FlattenedAssets _flattened;
    private readonly Dictionary<string, JsonNode> _partition;
    private readonly HashSet<string> _warnings = [];

    /// <summary>Writers that have no nested types store these as JSON text.</summary>
    private readonly HashSet<string> _jsonColumns = ["stac_extensions", "geometry", "bbox", "links", "assets", "properties"];

    private string? _firstCollection;

    public StacParquetReader(string path)
    {
        _path = path;
        _rows = ParquetRows.Open(path);
        _columns = _rows.Schema.Children.ConvertAll(column => column.Name);
        _flattened = new(_columns);
        _partition = PartitionFolders.ValuesFor(path);
        _columns.ForEach(column => _partition.Remove(column));
        try
        {
            _geometry = new(ReadMetadata(ItemLayout.GeoKey), _rows.Schema);
            var gdalColumns = ReadMetadata("gdal:schema").Member("columns") as JsonObject ?? [];
            _jsonColumns.UnionWith(gdalColumns.Where(column => column.Value.StringAt("subtype") == "JSON").Select(c => c.Key));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long Count => _rows.Count;

    /// <summary>Reasons to doubt the rows so far, each of which completes the heading "Warning, ...".</summary>
    public IReadOnlyCollection<string> Warnings => _warnings;

    /// <summary>What the file lacks to be stac-geoparquet; null when nothing.</summary>
    public string? Lacks()
    {
        (string Name, bool IsThere)[] needs =
        [
            ("id", Has("id")),
            ("datetime", Has("datetime") || Has("start_datetime") || Has("properties")),
            ("assets", Has("assets") || Has("links") || Has("stac_version") || Has("stac_extensions") || _flattened.Any),
        ];
        var missing = needs.Where(need => !need.IsThere).Select(need => need.Name).ToList();
        return missing.Count == 0 ? null : string.Join(" or ", missing);

        bool Has(string name) => _columns.Contains(name) || _partition.ContainsKey(name);
    }

    /// <summary>Throws unless the rows can be Items.</summary>
    public void Check()
    {
        if (Lacks() is { } columns)
        {
            var advice = _geometry.Names.Count > 0 ? " If it holds field boundaries, use `catalog fields import`." : "";
            throw new InputException(_path, $"{_path} is not stac-geoparquet: it has no {columns} column.{advice}");
        }

        if (_geometry.ForeignCrs is { } crs)
        {
            throw new InputException(
                _path, $"{_path} has its geometry in {Quoting.Quote(crs)}, and STAC needs WGS 84. Reproject it to EPSG:4326.");
        }
    }

    /// <summary>The file's description of the collection with this id, or else of its only one.</summary>
    public JsonObject? Collection(string id)
    {
        var metadata = ReadMetadata(ItemLayout.StacKey);
        if (metadata.Member("collections") is JsonObject { Count: > 0 } collections)
        {
            return (collections.Count == 1 ? collections.GetAt(0).Value : collections[id]) as JsonObject;
        }

        return metadata.Member("collection") as JsonObject;
    }

    /// <param name="skip">How many rows to pass over.</param>
    public IAsyncEnumerable<ParquetRow> ReadAsync(long skip, CancellationToken cancellation) =>
        _rows.ReadAsync(skip, new CellFormats(_geometry.Names, warning => _warnings.Add(warning)), cancellation);

    public JsonObject ItemOf(ParquetRow row)
    {
        if (row.Fault is not null)
        {
            throw new InputException("row", row.Fault);
        }

        var cells = StacJson.ParseObject(PythonJson.Mend(row.Json), "row");
        var columns = cells.ToList();
        cells.Clear();
        foreach (var (name, value) in _partition)
        {
            columns.Add(new(name, value.DeepClone()));
            if (name != "collection")
            {
                _warnings.Add($"the property {Quoting.Quote(name)} and its type were read from the names of folders");
            }
        }

        var item = Arrange(columns);
        if (columns.Find(column => column.Key == ExactValues.Column).Value.AsString() is { } exact)
        {
            ExactValues.Restore(item, exact);
        }
        else
        {
            RemovePadding(item);
        }

        NoteCollection(item.StringAt("collection"));
        return item;
    }

    public void Dispose() => _rows.Dispose();

    /// <summary>Some writers store a link's missing title as null, and an asset that an Item lacks as one of nulls.</summary>
    private static void RemovePadding(JsonObject item)
    {
        foreach (var link in item.ArrayAt("links").OfType<JsonObject>())
        {
            RemoveMembers(link, value => value is null);
        }

        if (item["assets"] is JsonObject assets)
        {
            RemoveMembers(assets, asset => asset is null || (asset is JsonObject members && members.All(m => m.Value is null)));
        }
    }

    private static void RemoveMembers(JsonObject owner, Func<JsonNode?, bool> isPadding) =>
        owner.Where(member => isPadding(member.Value)).ToList().ForEach(member => owner.Remove(member.Key));

    /// <summary>Before version 1.1 of GeoParquet, a box was a list already.</summary>
    private static JsonNode? BoxOf(JsonNode? value)
    {
        if (value is not JsonObject edges || edges.Any(edge => !ItemLayout.BoxWithHeights.Contains(edge.Key)))
        {
            return value;
        }

        var names = edges["zmin"] is null || edges["zmax"] is null ? ItemLayout.FlatBox : ItemLayout.BoxWithHeights;
        return names.All(name => edges[name] is null) ? null : new JsonArray([.. names.Select(name => edges[name]?.DeepClone())]);
    }

    private JsonObject Arrange(List<KeyValuePair<string, JsonNode?>> columns)
    {
        var properties = new JsonObject { ["datetime"] = null };
        var item = new JsonObject { ["type"] = "Feature", ["geometry"] = null, ["properties"] = properties };
        foreach (var (column, stored) in columns)
        {
            if (ItemLayout.IsBookkeeping(column) || _geometry.Coverings.Contains(column))
            {
                continue;
            }

            var name = column == _geometry.Footprint ? "geometry" : column;
            var isJsonText = _jsonColumns.Contains(name) && stored.AsString() is not null;
            var value = isJsonText ? JsonText.Parse(stored.AsString()!, $"The column {name}") : _geometry.Decode(column, stored);
            if (name == "properties" && value is JsonObject nested)
            {
                nested.ToList().ForEach(property => properties[property.Key] = property.Value?.DeepClone());
            }
            else if (ItemLayout.Members.Contains(name))
            {
                item[name] = name == "bbox" ? BoxOf(value) : value;
            }
            else if (!_flattened.TryAdd(item, name, value))
            {
                properties[name] = value;
            }
        }

        return item;
    }

    private void NoteCollection(string? id)
    {
        _firstCollection ??= id;
        if (id is not null && id != _firstCollection)
        {
            _warnings.Add("its Items are of several collections and now share one, where of two with one id the later stands");
        }
    }

    private JsonNode? ReadMetadata(string key) =>
        _rows.Metadata(key) is { } json ? JsonText.Parse(json, $"The {key} metadata of {_path}") : null;
}
