using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Providers;

/// <summary>Footprints from the lists of corners that providers give.</summary>
internal static class Outlines
{
    private const int MaxVertices = 10_000;

    /// <summary>A normalised footprint from a ring of longitudes and latitudes, open or closed; null for no points.</summary>
    public static Geometry? From(IEnumerable<(double? Longitude, double? Latitude)> corners, string file)
    {
        var given = corners.Take(MaxVertices + 1).ToList();
        if (given.All(corner => corner is (null, null)))
        {
            return null;
        }

        if (given.Count is < 3 or > MaxVertices || !given.All(corner => corner is ( >= -180 and <= 180, >= -90 and <= 90)))
        {
            throw new InputException(
                file,
                $"{file} has a damaged footprint. It needs 3 to {MaxVertices:N0} points, each with a longitude and a latitude.");
        }

        Coordinate[] ring = [.. given.Select(corner => new Coordinate(corner.Longitude!.Value, corner.Latitude!.Value))];
        var closed = ring.Length > 3 && ring[0].Equals2D(ring[^1]) ? ring : [.. ring, ring[0].Copy()];
        return Footprints.Normalize(GeoJson.Factory.CreatePolygon(closed));
    }

    /// <summary>A footprint from elements that each hold one point.</summary>
    public static Geometry? From(IEnumerable<MetadataNode>? points, string[] longitude, string[] latitude, string file) =>
        From(points?.Select(point => (point.Number(longitude), point.Number(latitude))) ?? [], file);

    /// <summary>A footprint from one element that lists all the numbers.</summary>
    public static Geometry? From(MetadataNode? list, bool latitudeFirst, int dimensions = 2) => list is null
        ? null
        : From(
            list.NumberList().Chunk(dimensions).Select<double[], (double?, double?)>(point =>
                point.Length < dimensions ? (point[0], null) : latitudeFirst ? (point[1], point[0]) : (point[0], point[1])),
            list.File);
}
