using System.Buffers.Binary;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>An ESRI Shapefile. OGR reads its shapes, and <see cref="DbaseTable"/> their attributes.</summary>
internal sealed class ShapefileFormat : IBoundaryFormat
{
    private const int HeaderBytes = 100;
    private const int LengthOffset = 24;

    private static readonly VectorDriver Driver = new("ESRI Shapefile", "Shape");

    public string[] Endings => [".shp"];

    public bool Recognises(SourceFile file) => file.Content is [0, 0, 0x27, 0x0A, ..];

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        if (file.Folder is null)
        {
            throw BoundaryFile.Refuse(
                "A .shp file is only part of a Shapefile. Send a zip that holds it with its .dbf and .prj files.");
        }

        var dbf = file.Sibling(".dbf");
        var table = dbf is null ? null : new DbaseTable(file.Name, dbf, file.CodePage, file.SiblingText(".cpg"));
        var features = Features(file, file.Sibling(".shx") ?? IndexOf(file), table);
        yield return new SourceLayer(file.Name, file.SiblingText(".prj"), features, "has no .prj file to name its CRS")
        {
            Assumption = table is null ? $"{file.Name} has no .dbf file, so its fields have no attributes." : table.Assumption,
            StatedValues = table?.Values ?? 0,
        };
    }

    private static IEnumerable<SourceFeature> Features(SourceFile file, byte[] index, DbaseTable? table)
    {
        if (index.Length < HeaderBytes || file.Content.Length < HeaderBytes)
        {
            throw Damaged(file);
        }

        // OGR counts the shapes by the length that the index states, and a wrong one would lose some in silence.
        BinaryPrimitives.WriteInt32BigEndian(index.AsSpan(LengthOffset), index.Length / 2);
        using var shapes = new VectorDataset(Driver, ("a.shp", file.Content), ("a.shx", index));
        if (!shapes.IsOpen || (index.Length - HeaderBytes) % 8 != 0)
        {
            throw Damaged(file);
        }

        foreach (var (record, geometry) in shapes.Layers().SelectMany(layer => layer.Geometries()).Index())
        {
            if ((table is null ? [] : table.Row(record)) is JsonObject attributes)
            {
                yield return new SourceFeature(attributes, geometry is IPolygonal ? Assemble(geometry) : geometry);
            }
        }
    }

    /// <summary>
    /// Not every writer winds or orders rings as the format says, so a ring is a hole when it lies in an outer ring. OGR's own
    /// rule takes some overlapping parts for holes, and so loses ground.
    /// </summary>
    private static Geometry Assemble(Geometry shape)
    {
        var rings = Footprints.Parts(shape).OfType<Polygon>().SelectMany(polygon => polygon.Holes.Prepend(polygon.Shell));
        var bySize = rings.Where(ring => ring.Coordinates.Distinct().Skip(2).Any())
            .OrderByDescending(ring => Area.OfRing(ring.CoordinateSequence))
            .ToList();
        var tree = new STRtree<int>();
        for (var i = 0; i < bySize.Count; i++)
        {
            tree.Insert(bySize[i].EnvelopeInternal, i);
        }

        var holes = new Dictionary<int, List<LinearRing>>();
        for (var i = 0; i < bySize.Count; i++)
        {
            var parent = tree.Query(bySize[i].EnvelopeInternal).Where(other => other < i).OrderDescending()
                .FirstOrDefault(other => Encloses(bySize[other], bySize[i]), -1);
            if (holes.TryGetValue(parent, out var siblings))
            {
                siblings.Add(bySize[i]);
            }
            else
            {
                holes[i] = [];
            }
        }

        return GeoJson.Factory.BuildGeometry(
            holes.Select(shell => GeoJson.Factory.CreatePolygon(bySize[shell.Key], [.. shell.Value])).ToList());
    }

    private static bool Encloses(LinearRing outer, LinearRing inner) =>
        outer.EnvelopeInternal.Covers(inner.EnvelopeInternal)
        && inner.Coordinates.Select(point => PointLocation.LocateInRing(point, outer.CoordinateSequence))
            .FirstOrDefault(location => location != Location.Boundary, Location.Exterior) == Location.Interior;

    /// <summary>The .shx file that was left out: each record's offset and length, in 16-bit words.</summary>
    private static byte[] IndexOf(SourceFile file)
    {
        var shapes = file.Content;
        List<byte> index = [.. shapes.Take(HeaderBytes)];
        var entry = new byte[8];
        for (long offset = HeaderBytes; offset < shapes.Length;)
        {
            var words = offset + 8 <= shapes.Length ? BinaryPrimitives.ReadInt32BigEndian(shapes.AsSpan((int)offset + 4)) : 0;
            if (words <= 0)
            {
                throw Damaged(file);
            }

            BinaryPrimitives.WriteInt32BigEndian(entry, (int)(offset / 2));
            BinaryPrimitives.WriteInt32BigEndian(entry.AsSpan(4), words);
            index.AddRange(entry);
            offset += 8 + (2L * words);
        }

        return [.. index];
    }

    private static DamagedFileException Damaged(SourceFile file) => new($"The shapes of {file.Name} cannot be read.");
}
