using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Valid;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>Turns the features of any format into named, valid fields in WGS 84, and notes what that took.</summary>
internal sealed class BoundaryCollector(BoundaryOptions options)
{
    private const int MaxNameLength = 200;

    /// <summary>The attributes that name a field, the likeliest first.</summary>
    private static readonly string[] NameAttributes =
    [
        "name", "field_name", "fieldname", "field", "naam", "nom", "nombre", "nome", "nazwa", "schlagname", "название", "имя",
        "label", "title", "field_id", "id", "fid",
    ];

    private static readonly char[] Blanks = [' ', '\t', '\r', '\n', '\0', '\u00A0'];

    private readonly List<Boundary> _fields = [];
    private readonly List<BoundaryNote> _notes = [];
    private int _features;
    private long _vertices;
    private long _values;
    private long _attributeBytes;
    private bool _sawNameAttribute;

    public static BoundarySet Collect(IEnumerable<SourceLayer> layers, BoundaryOptions options)
    {
        var collector = new BoundaryCollector(options);
        var names = new List<string>();
        var used = 0;
        foreach (var layer in layers)
        {
            var isWanted = options.Layer is null || IsNamed(layer, options.Layer);
            if (isWanted)
            {
                collector.Add(layer);
            }

            if (!layer.IsUnread)
            {
                names.Add(layer.Name);
                used += isWanted ? 1 : 0;
            }
        }

        var list = string.Join(", ", names.Take(20).Select(Quoting.Quote));
        if (used == 0 && options.Layer is not null)
        {
            throw new InputException("layer", $"The file has no layer {Quoting.Quote(options.Layer)}. It has {list}.");
        }

        if (used > 1)
        {
            collector._notes.Add(new("assumed", null, $"All {used} layers were read: {list}. Give 'layer' to read only one."));
        }

        return collector.Finish();
    }

    /// <summary>A layer in an inner zip is named like north.zip/fields.shp, and answers to either part.</summary>
    private static bool IsNamed(SourceLayer layer, string name) => layer.Name.Split('/').Append(layer.Name)
        .SelectMany(part => new[] { part, Path.GetFileNameWithoutExtension(part) })
        .Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Some writers put a hole before the outer ring. A repair would then take the whole field away as a hole.</summary>
    private static Polygon WithLargestRingFirst(Polygon polygon)
    {
        static double AreaOf(LinearRing ring)
        {
            var enclosed = GeoJson.Factory.CreatePolygon(ring);
            return ring.EnvelopeInternal.Width > 180 ? Footprints.Normalize(enclosed).Area : enclosed.Area;
        }

        var largest = polygon.Holes.MaxBy(AreaOf);

        // The loops of a ring that crosses itself cancel out, so its area proves nothing.
        if (largest is null || AreaOf(largest) <= AreaOf(polygon.Shell) || !polygon.Shell.IsValid)
        {
            return polygon;
        }

        var others = polygon.Holes.Where(hole => !ReferenceEquals(hole, largest));
        return GeoJson.Factory.CreatePolygon(largest, [polygon.Shell, .. others]);
    }

    private BoundarySet Finish()
    {
        if (_fields.Count == 0)
        {
            var example = _notes.Find(note => note.Kind == "skipped")?.Message;
            throw BoundaryFile.Refuse(
                $"The file holds no polygon. A field needs an outline, not a point or a line. {example}".TrimEnd());
        }

        if (options.NameAttribute is { } wanted && !_sawNameAttribute)
        {
            var attributes = JsonNode.Parse(_fields[0].Attributes)!.AsObject();
            var known = string.Join(", ", attributes.Take(40).Select(attribute => Quoting.Quote(attribute.Key)));
            throw new InputException("name_attribute", $"No field has a value for {Quoting.Quote(wanted)}. Attributes: {known}.");
        }

        var area = options.WantsArea ? Footprints.Union(_fields.Select(field => field.Geometry)) : null;
        return new BoundarySet(_fields, _notes, area);
    }

    private void Add(SourceLayer layer)
    {
        RefuseTooManyValues(_values + layer.StatedValues);
        RefuseTooManyFeatures(_features + layer.StatedFeatures);
        SourceCrs? crs = null;
        var number = 0;
        if (layer.Assumption is not null)
        {
            _notes.Add(new("assumed", null, layer.Assumption));
        }

        if (layer is { MayBeLonLat: true, Crs: null } && options.Crs is null)
        {
            var order = options.SwapAxes ? "latitude and longitude" : "longitude and latitude";
            _notes.Add(new("assumed", null, $"{layer.Name} names no CRS, and was read as {order} in WGS 84."));
        }

        foreach (var feature in layer.Features)
        {
            var place = $"{layer.Name}, feature {++number}";
            CheckLimits(feature);
            var polygons = feature.Geometry is null ? [] : Footprints.Parts(feature.Geometry).OfType<Polygon>().ToArray();
            if (polygons.Length == 0)
            {
                var what = feature.Geometry is { IsEmpty: false } other ? $"is a {other.GeometryType}" : "has no geometry";
                _notes.Add(new("skipped", null, $"{place} {what}."));
                continue;
            }

            crs ??= SourceCrs.Of(layer, options);
            AddField(crs.ToLonLat(GeoJson.Factory.BuildGeometry(polygons), place, options.SwapAxes), feature.Attributes, place);
        }
    }

    private void CheckLimits(SourceFeature feature)
    {
        _vertices += feature.Geometry?.NumPoints ?? 0;
        _values += feature.Attributes.Count;
        _features++;
        RefuseTooManyValues(_values);
        RefuseTooManyFeatures(_features);
    }

    private void RefuseTooManyFeatures(long features)
    {
        if (features > options.MaxFields || _vertices > options.MaxVertices)
        {
            throw BoundaryFile.Refuse(
                $"The file is past the limit of {options.MaxFields:N0} features or {options.MaxVertices:N0} vertices.");
        }
    }

    private void RefuseTooManyValues(long values)
    {
        if (values > options.MaxValues)
        {
            throw BoundaryFile.Refuse(
                $"The file is past the limit of {options.MaxValues:N0} attribute values (rows times columns). Drop columns.");
        }
    }

    private void AddField(Geometry source, JsonObject attributes, string place)
    {
        Tangles.Refuse(source);
        var polygons = Footprints.Parts(source).OfType<Polygon>().ToList();
        var ordered = polygons.ConvertAll(WithLargestRingFirst);
        var written = GeoJson.Factory.BuildGeometry(ordered);

        // A ring that jumps across 180° looks broken, and is not.
        var fault = written.EnvelopeInternal.Width > 180 ? null : new IsValidOp(written).ValidationError;
        var normal = Footprints.Normalize(fault is null ? written : Footprints.Repair(written));
        var geometry = GeoJson.Factory.BuildGeometry(Footprints.Parts(normal).OfType<Polygon>().ToList());
        if (geometry.IsEmpty)
        {
            _notes.Add(new("skipped", null, $"{place} has an outline that encloses nothing."));
            return;
        }

        if (FieldShape.IsTooLarge(geometry))
        {
            throw BoundaryFile.Refuse(
                $"{place} is over {FieldShape.MaxKilometres:N0} km across. Check it for a stray vertex, and the file's CRS.");
        }

        // Every row repeats the names of the columns, so attributes can far outgrow their file.
        var json = attributes.ToJsonString(BoundaryMessages.Json);
        _attributeBytes += json.Length;
        if (_attributeBytes > options.MaxUnpackedBytes)
        {
            throw BoundaryFile.Refuse(
                $"The attributes come to more than {options.MaxUnpackedBytes >> 20} MB, which is the limit.");
        }

        var id = _fields.Count + 1;
        _fields.Add(new Boundary(id, NameOf(attributes) ?? $"Field {id}", json, geometry));
        if (!ordered.SequenceEqual(polygons, ReferenceEqualityComparer.Instance))
        {
            _notes.Add(new("repaired", id, $"{place}: a hole came before its outer ring."));
        }

        if (fault is not null)
        {
            var (longitude, latitude) = fault.Coordinate;
            _notes.Add(new("repaired", id, $"{place}: {fault.Message.ToLowerInvariant()} near {longitude:F6}, {latitude:F6}."));
        }
    }

    private string? NameOf(JsonObject attributes)
    {
        var name = (options.NameAttribute is { } wanted ? [wanted] : NameAttributes)
            .SelectMany(key => attributes.Where(attribute => key.Equals(attribute.Key, StringComparison.OrdinalIgnoreCase)))
            .Where(attribute => attribute.Value?.GetValueKind() is JsonValueKind.String or JsonValueKind.Number)
            .Select(
                attribute => string.Join(' ', attribute.Value!.ToString().Split(Blanks, StringSplitOptions.RemoveEmptyEntries)))
            .FirstOrDefault(text => text.Length > 0);
        _sawNameAttribute |= name is not null;
        return name is null ? null : Quoting.Printable(name[..Math.Min(name.Length, MaxNameLength)]);
    }
}
