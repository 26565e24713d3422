using System.Text.Json;
using Catalog.Domain.Items;
using NetTopologySuite.Geometries;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>Finds the columns that a run of Items needs. A file has one schema, so this must see them all first.</summary>
internal sealed class ItemShape
{
    /// <summary>Providers round their boxes. This is about a metre.</summary>
    private const double BoxTolerance = 1e-5;

    private readonly ValueShape _properties = new("properties", depth: 0, new());
    private readonly ValueShape _assets = new("assets", depth: 1, new());
    private readonly ValueShape _link = new(ListField.ElementName, depth: 2, new());
    private long _links;
    private bool _hasFlatBoxes;
    private bool _hasBoxesWithHeights;

    public ItemShape()
    {
        _properties.Declare("datetime", () => new TimeColumn("datetime"));

        // The same columns with the same types in every export, so that a query never depends on what has been measured.
        foreach (var property in QualityExtension.Properties.Where(property => property.Type != "object"))
        {
            _properties.Declare(property.Name, () => QualityColumn(property.Name, property.Type));
        }

        foreach (var name in (string[])["href", "rel", "type", "title"])
        {
            _link.Declare(name, () => new TextColumn(name));
        }
    }

    public long Count { get; private set; }

    public long WithoutGeometry { get; private set; }

    /// <summary>Whether a reader may filter by the Items' boxes. One that crosses 180° rules that out.</summary>
    public bool BoxesCover { get; private set; } = true;

    public void Add(JsonElement item)
    {
        Count++;
        if (Member(item, "geometry").ValueKind != JsonValueKind.Object)
        {
            WithoutGeometry++;
        }

        foreach (var property in MembersOf(Member(item, "properties")).Where(property => !ItemLayout.IsReserved(property.Name)))
        {
            _properties.AddMember(property.Name, property.Value);
        }

        foreach (var asset in MembersOf(Member(item, "assets")))
        {
            _assets.AddMember(asset.Name, asset.Value);
        }

        if (Member(item, "links") is { ValueKind: JsonValueKind.Array } links)
        {
            _links += links.GetArrayLength();
            foreach (var member in links.EnumerateArray().SelectMany(MembersOf))
            {
                _link.AddMember(member.Name, member.Value);
            }
        }

        var box = RealColumn.ValuesOf(Member(item, "bbox"));
        _hasFlatBoxes |= box?.Length == 4;
        _hasBoxesWithHeights |= box?.Length == 6;
        BoxesCover = BoxesCover && Covers(box, WkbGeometry.Of(Member(item, "geometry"))?.Envelope);
    }

    /// <summary>The columns of the Item's own members, in the order of <see cref="ItemLayout.Members"/>.</summary>
    public List<ColumnWriter> MemberColumns() => [.. ItemLayout.Members.Select(ColumnWriter (name) => name switch
    {
        "stac_extensions" => TextList(name),
        "geometry" => new GeometryColumn(name),

        // Other programs turn a missing height into NaN, so all boxes have heights or none.
        "bbox" => new BoxColumn(name, _hasBoxesWithHeights && !_hasFlatBoxes ? ItemLayout.BoxWithHeights : ItemLayout.FlatBox),
        "links" => new ListColumn(name, new StructColumn(ListField.ElementName, _link.MemberColumns(_links))),
        "assets" => new StructColumn(name, AssetColumns()),
        _ => new TextColumn(name),
    })];

    public List<ColumnWriter> PropertyColumns() => _properties.MemberColumns(Count);

    private static bool Covers(double[]? box, Envelope? envelope)
    {
        if (box is null || envelope is null)
        {
            return box is null && envelope is null;
        }

        return BoxColumn.Flatten(box) is [var west, var south, var east, var north]
            && west <= envelope.MinX + BoxTolerance && east >= envelope.MaxX - BoxTolerance
            && south <= envelope.MinY + BoxTolerance && north >= envelope.MaxY - BoxTolerance;
    }

    private static JsonElement Member(JsonElement item, string name) =>
        item.TryGetProperty(name, out var value) ? value : default;

    private static IEnumerable<JsonProperty> MembersOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? value.EnumerateObject() : [];

    private static ListColumn TextList(string name) => new(name, new TextColumn(ListField.ElementName));

    private static ColumnWriter QualityColumn(string name, string type) => type switch
    {
        "number" => new RealColumn(name, keepsIntegers: false),
        "integer" => new IntegerColumn(name),
        "boolean" => new BooleanColumn(name),
        "array" => TextList(name),
        _ => new TextColumn(name),
    };

    /// <summary>The column is required and a struct cannot be empty, so Items with no assets all lack a mask.</summary>
    private List<ColumnWriter> AssetColumns() =>
        _assets.MemberColumns(Count) is { Count: > 0 } assets ? assets : [new StructColumn("mask", [new TextColumn("href")])];
}
