using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Catalog.Domain.Geo;

/// <summary>
/// Turns geometries as people write them into ones that flat arithmetic gets right: valid, within ±180°, cut at 180° and
/// closed over the poles.
/// </summary>
public static class Footprints
{
    /// <summary>Longitudes may run past ±180°, as they do on a map panned round the world, up to this.</summary>
    public const double MaxLongitude = 540;

    /// <summary>
    /// Normalizes a scene's footprint. An edge whose ends are at most 90° apart across 180° goes that way, and a swath over
    /// one or both poles is the smaller side of its ring.
    /// A geometry that needs no change is returned itself.
    /// </summary>
    public static Geometry Normalize(Geometry geometry) => Normalize(geometry, Antimeridian.ForFootprints);

    /// <summary>
    /// Normalizes an area that someone searches. These are often wide, so a valid anticlockwise ring is taken as written
    /// unless its long edges have ends less than 20° apart across 180°.
    /// </summary>
    public static Geometry NormalizeArea(Geometry geometry) => Normalize(geometry, Antimeridian.ForSearchAreas);

    /// <summary>West, south, east and north of a normalized geometry. West is greater than east across 180°.</summary>
    public static double[] Bbox(Geometry geometry)
    {
        var whole = geometry.EnvelopeInternal;
        var (west, east) = (whole.MinX, whole.MaxX);
        if (whole.Width > 180 && geometry is GeometryCollection)
        {
            // The box is the world less the widest stretch of longitude that no part touches.
            var widestGap = 360 - whole.Width;
            var reached = whole.MinX;
            foreach (var part in Parts(geometry).Select(part => part.EnvelopeInternal).OrderBy(part => part.MinX))
            {
                if (part.MinX - reached > widestGap)
                {
                    (widestGap, west, east) = (part.MinX - reached, part.MinX, reached);
                }

                reached = Math.Max(reached, part.MaxX);
            }
        }

        return [west, whole.MinY, east, whole.MaxY];
    }

    /// <summary>The normalized geometry of a STAC bbox of four numbers, or of six with heights.</summary>
    public static Geometry FromBbox(IReadOnlyList<double> bbox, string field = "bbox")
    {
        if (bbox.Count is not (4 or 6) || !bbox.All(double.IsFinite))
        {
            throw new InputException(field, $"'{field}' must be 4 numbers (west, south, east, north), or 6 with heights.");
        }

        var (west, south, east, north) = (bbox[0], bbox[1], bbox[bbox.Count / 2], bbox[(bbox.Count / 2) + 1]);
        if (Math.Max(Math.Abs(south), Math.Abs(north)) > 90 || Math.Max(Math.Abs(west), Math.Abs(east)) > MaxLongitude)
        {
            throw new InputException(field, $"'{field}' lies off the Earth. Give west, south, east, north in WGS 84 degrees.");
        }

        if (south > north || (bbox.Count == 6 && bbox[2] > bbox[5]))
        {
            var cause = south > north ? $"its south ({south}) above its north ({north})" : "its lowest height above its highest";
            throw new InputException(field, $"'{field}' has {cause}.");
        }

        if (Math.Abs(west) > 180 || Math.Abs(east) > 180)
        {
            (west, east) = east - west >= 360 ? (-180, 180) : (Antimeridian.Wrap(west), Antimeridian.Wrap(east));
        }

        Geometry Box(double from, double to) => GeoJson.Factory.ToGeometry(new Envelope(from, to, south, north));
        return (west, east) switch
        {
            _ when west <= east => Box(west, east),
            (180, > -180) => Box(-180, east),
            ( < 180, -180) => Box(west, 180),
            _ => GeoJson.Factory.BuildGeometry([Box(west, 180), Box(-180, east)]),
        };
    }

    /// <summary>The points, lines and polygons of a geometry, however deeply they are collected.</summary>
    public static IEnumerable<Geometry> Parts(Geometry geometry) =>
        geometry is GeometryCollection collection ? collection.Geometries.SelectMany(Parts) : geometry.IsEmpty ? [] : [geometry];

    /// <summary>Valid geometries as one. A single one is returned itself.</summary>
    public static Geometry Union(IEnumerable<Geometry> geometries)
    {
        var all = GeoJson.Factory.CreateGeometryCollection([.. geometries]);
        Tangles.Refuse(all);
        return all.Count == 1 ? all[0] : all.Union();
    }

    /// <summary>
    /// A valid geometry that covers what this one was meant to. A polygon of no area becomes a line or a point.
    /// </summary>
    public static Geometry Repair(Geometry geometry) =>
        geometry.IsValid ? geometry : new GeometryFixer(geometry) { KeepCollapsed = true }.GetResult();

    private static Geometry Normalize(Geometry geometry, Antimeridian antimeridian)
    {
        Tangles.Refuse(geometry);
        var box = geometry.EnvelopeInternal;
        var clearOfTheSeam = box.Width <= 180 && box.MinX >= -180 && box.MaxX <= 180;
        if (geometry.IsEmpty || (clearOfTheSeam && (IsConvexPolygon(geometry) || IsPlainlyValid(geometry))))
        {
            return geometry;
        }

        var pieces = Parts(geometry).Select(antimeridian.Cut).SelectMany(Parts).ToList();
        var result = GeoJson.Factory.BuildGeometry(pieces);
        return IsPlainlyValid(result) ? result : result.Union();
    }

    /// <summary>A mixed collection is valid even when its parts overlap, which later overlays cannot bear.</summary>
    private static bool IsPlainlyValid(Geometry geometry) =>
        geometry.OgcGeometryType != OgcGeometryType.GeometryCollection && geometry.IsValid;

    /// <summary>
    /// Most footprints are convex, and proving that is far cheaper than a validity check: every corner turns the same way,
    /// and the ring turns from eastward to westward only once.
    /// </summary>
    private static bool IsConvexPolygon(Geometry geometry)
    {
        if (geometry is not Polygon { NumInteriorRings: 0 } polygon)
        {
            return false;
        }

        var ring = polygon.Shell.Coordinates;
        var turn = Orientation.Index(ring[^2], ring[0], ring[1]);
        var reversals = 0;
        for (var i = 0; i < ring.Length - 1; i++)
        {
            var before = ring[i == 0 ? ring.Length - 2 : i - 1];
            if (turn == OrientationIndex.Collinear || Orientation.Index(before, ring[i], ring[i + 1]) != turn)
            {
                return false;
            }

            reversals += ring[i].X > before.X != ring[i + 1].X > ring[i].X ? 1 : 0;
        }

        return reversals == 2;
    }
}
