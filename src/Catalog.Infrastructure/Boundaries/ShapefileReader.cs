using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>The polygons of an ESRI Shapefile, with their attributes.</summary>
internal static class ShapefileReader
{
    private const int HeaderBytes = 100;
    private const int PartsOffset = 44;
    private const int MaxRings = 5_000;

    /// <param name="sibling">The file with the same name and another extension, if there is one.</param>
    public static SourceLayer Read(string name, byte[] shapes, Func<string, byte[]?> sibling, BoundaryOptions options)
    {
        if (shapes is not [0, 0, 0x27, 0x0A, ..] || shapes.Length < HeaderBytes)
        {
            throw new InvalidDataException($"{name} does not start as a Shapefile does.");
        }

        string? Text(string extension) =>
            sibling(extension) is { } bytes ? TextDecoder.Decode(bytes, name, Encoding.Latin1).Trim() : null;

        var table = sibling(".dbf") is { } dbf ? new DbaseTable(name, dbf, options.Encoding, Text(".cpg")) : null;
        return new SourceLayer(name, Text(".prj"), Features(shapes, sibling(".shx"), table), "has no .prj file to name its CRS")
        {
            Assumption = table is null ? $"{name} has no .dbf file, so its fields have no attributes." : table.Assumption,
        };
    }

    /// <summary>
    /// Editing in place leaves dead records in the .shp file, so the index, when there is one, says where each lies.
    /// </summary>
    private static IEnumerable<SourceFeature> Features(byte[] shapes, byte[]? index, DbaseTable? table)
    {
        long offset = HeaderBytes;
        for (var record = 0; index is null ? offset < shapes.Length : HeaderBytes + (8 * record) < index.Length; record++)
        {
            offset = index is null
                ? offset
                : 2L * BinaryPrimitives.ReadInt32BigEndian(Slice(index, HeaderBytes + (8 * record), 4));
            var length = 2L * BinaryPrimitives.ReadInt32BigEndian(Slice(shapes, offset + 4, 4));
            if ((table is null ? [] : table.Row(record)) is JsonObject attributes)
            {
                yield return new SourceFeature(attributes, GeometryOf(Slice(shapes, offset + 8, length)));
            }

            offset += 8 + Slice(shapes, offset + 8, length).Length;
        }
    }

    private static Geometry? GeometryOf(ReadOnlySpan<byte> record)
    {
        switch (Integer(record, 0))
        {
            case 1 or 11 or 21:
                return GeoJson.Factory.CreatePoint(PointAt(record, 4));
            case 3 or 13 or 23:
                return Paths(record) is [{ Length: > 1 } path, ..] ? GeoJson.Factory.CreateLineString(path) : null;
            case 5 or 15 or 25:
                var closed = Paths(record).Select(
                    ring => ring.Length < 3 || ring[0].Equals2D(ring[^1]) ? ring : [.. ring, ring[0]]);
                return Assemble([.. closed.Where(IsRing).Select(GeoJson.Factory.CreateLinearRing)]);
            default:
                return null;
        }
    }

    private static bool IsRing(Coordinate[] points) => points.Length >= 4 && points[0].Equals2D(points[^1]);

    private static List<Coordinate[]> Paths(ReadOnlySpan<byte> record)
    {
        var (parts, total) = (Integer(record, 36), Integer(record, 40));
        var points = Slice(record, PartsOffset + (4L * parts), 16L * total);
        if (parts > MaxRings || total > GeoJson.MaxVertices)
        {
            throw BoundaryFile.Refuse($"A shape is past the limit of {MaxRings:N0} rings or {GeoJson.MaxVertices:N0} vertices.");
        }

        var paths = new List<Coordinate[]>();
        for (var part = 0; part < parts; part++)
        {
            long start = Integer(record, PartsOffset + (4 * part));
            var end = part + 1 < parts ? Integer(record, PartsOffset + (4 * part) + 4) : total;
            var bytes = Slice(points, 16 * start, 16 * (end - start));
            var path = new Coordinate[end - start];
            for (var i = 0; i < path.Length; i++)
            {
                path[i] = PointAt(bytes, 16 * i);
            }

            paths.Add(path);
        }

        return paths;
    }

    /// <summary>
    /// Not every writer winds or orders rings as the format says, so a ring is a hole when it lies in an outer ring.
    /// </summary>
    private static Geometry Assemble(LinearRing[] rings)
    {
        var bySize = rings.OrderByDescending(ring => Area.OfRing(ring.CoordinateSequence)).ToList();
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

    private static Coordinate PointAt(ReadOnlySpan<byte> bytes, int offset) => new(
        BinaryPrimitives.ReadDoubleLittleEndian(Slice(bytes, offset, 8)),
        BinaryPrimitives.ReadDoubleLittleEndian(Slice(bytes, offset + 8, 8)));

    private static int Integer(ReadOnlySpan<byte> bytes, int offset) =>
        BinaryPrimitives.ReadInt32LittleEndian(Slice(bytes, offset, 4));

    private static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> bytes, long offset, long length) =>
        offset >= 0 && length >= 0 && offset + length <= bytes.Length
            ? bytes.Slice((int)offset, (int)length)
            : throw new InvalidDataException("A shape lies beyond the end of its .shp file.");
}
