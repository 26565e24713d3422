using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Fields;

/// <summary>
/// A field's geometry, ready to be laid on masks. It remembers each projection and its latest grids, because a season of scenes
/// has few of either. Use it from one thread at a time.
/// </summary>
internal sealed class FieldShape
{
    /// <summary>A scene's projection is true only near the scene, so an area may be at most this wide and tall.</summary>
    public const int MaxKilometres = 1500;

    /// <summary>An edge is straight on the mask's grid. A longer one is split, so that it follows its parallel.</summary>
    private const double LongestEdgeDegrees = 2;

    private const double KilometresPerDegree = 111.2;
    private const int RememberedGrids = 4;

    private readonly List<OutlinePath> _lonLat;
    private readonly Dictionary<MapProjection, List<OutlinePath>> _projected = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<MaskGrid, FieldPixels> _pixels = new(ReferenceEqualityComparer.Instance);

    /// <param name="geometry">A normalized geometry.</param>
    /// <param name="field">What errors call it.</param>
    public FieldShape(Geometry geometry, string field = "intersects")
    {
        RefuseTooLarge(geometry, field);
        Geometry = geometry;
        _lonLat = [.. Footprints.Parts(geometry).SelectMany(PathsOf)];
    }

    public Geometry Geometry { get; }

    public static void RefuseTooLarge(Geometry geometry, string field)
    {
        if (IsTooLarge(geometry))
        {
            throw new InputException(field, $"The area is over {MaxKilometres:N0} km across, which is the limit for a field.");
        }
    }

    public static bool IsTooLarge(Geometry geometry)
    {
        var box = Footprints.Bbox(geometry);
        var degreesWide = box[2] >= box[0] ? box[2] - box[0] : box[2] - box[0] + 360;
        var widest = Math.Cos(double.DegreesToRadians(Math.Clamp(0, box[1], box[3])));
        return Math.Max(degreesWide * widest, box[3] - box[1]) * KilometresPerDegree > MaxKilometres;
    }

    /// <summary>The area on the WGS 84 ellipsoid, with each part scaled at its own centre.</summary>
    public static double Hectares(Geometry geometry) => Footprints.Parts(geometry).Sum(part =>
    {
        const double PolarRadius = 6_356_752.314;
        const double EccentricitySquared = 0.00669438;
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(part.Centroid.Y));
        var metresPerDegree = double.DegreesToRadians(PolarRadius) / (1 - (EccentricitySquared * sin * sin));
        return part.Area * metresPerDegree * metresPerDegree * cos / 10_000;
    });

    public FieldPixels PixelsOn(MaskGrid grid)
    {
        if (!_pixels.TryGetValue(grid, out var pixels))
        {
            if (_pixels.Count == RememberedGrids)
            {
                _pixels.Clear();
            }

            _pixels[grid] = pixels = FieldPixels.Of(OutlineOn(grid), grid.Height);
        }

        return pixels;
    }

    /// <summary>The outline in pixel coordinates; empty where the grid's projection cannot hold it.</summary>
    public List<OutlinePath> OutlineOn(MaskGrid grid) => ProjectedTo(grid.Projection).ConvertAll(path => ToPixels(path, grid));

    /// <summary>A window round each part of the field: far cheaper to find than its pixels, and enough to choose tiles.</summary>
    public IEnumerable<PixelWindow> WindowsOn(MaskGrid grid) =>
        ProjectedTo(grid.Projection).Where(path => path.Kind != PathKind.Hole).Select(path => grid.WindowAround(path.Box));

    private List<OutlinePath> ProjectedTo(MapProjection projection)
    {
        if (!_projected.TryGetValue(projection, out var paths))
        {
            paths = _lonLat.ConvertAll(path => Project(path, projection));
            _projected[projection] = paths = paths.TrueForAll(path => path.Points.All(point => point.IsValid)) ? paths : [];
        }

        return paths;
    }

    private static OutlinePath ToPixels(OutlinePath path, MaskGrid grid)
    {
        var lap = grid.LapTo(path.Box.Centre.X);
        var pixels = new Coordinate[path.Points.Length];
        for (var i = 0; i < pixels.Length; i++)
        {
            var (column, row) = grid.Transform.ToPixel(path.Points[i].X + lap, path.Points[i].Y);
            pixels[i] = new Coordinate(column, row);
        }

        return new OutlinePath(pixels, path.Kind);
    }

    private static OutlinePath Project(OutlinePath path, MapProjection projection)
    {
        var x = Array.ConvertAll(path.Points, point => point.X);
        var y = Array.ConvertAll(path.Points, point => point.Y);
        projection.LineFromLonLat(x, y);
        return new OutlinePath([.. x.Zip(y, (east, north) => new Coordinate(east, north))], path.Kind);
    }

    private static IEnumerable<OutlinePath> PathsOf(Geometry part) => part is Polygon polygon
        ? polygon.Holes.Select(hole => PathOf(hole, PathKind.Hole)).Prepend(PathOf(polygon.Shell, PathKind.Shell))
        : [PathOf(part, PathKind.Line)];

    private static OutlinePath PathOf(Geometry line, PathKind kind)
    {
        var corners = line.Coordinates;
        var points = new List<Coordinate>(corners.Length) { corners[0] };
        for (var i = 1; i < corners.Length; i++)
        {
            var edge = new LineSegment(corners[i - 1], corners[i]);
            var pieces = edge.Length > LongestEdgeDegrees ? (int)(edge.Length * 10) : 1;
            for (var piece = 1; piece < pieces; piece++)
            {
                points.Add(edge.PointAlong((double)piece / pieces));
            }

            points.Add(corners[i]);
        }

        return new OutlinePath([.. points], kind);
    }
}
