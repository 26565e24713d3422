using Catalog.Domain.Geo;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Simplify;

namespace Catalog.Domain.Masks;

/// <summary>
/// The outline of a mask's valid pixels, in pixel coordinates: their convex hull, less any large bays and gaps.
/// Small ones stay inside, so the stripes of Landsat 7 make one polygon and not hundreds.
/// </summary>
public static class ValidOutline
{
    private const int CellsASide = 48;
    private const int SmallestCell = 16;

    private static readonly GeometryFactory Factory = new();

    /// <summary>Null when there is no valid pixel.</summary>
    public static Geometry? Of(RunMask mask)
    {
        if (mask.ValidPixels == 0)
        {
            return null;
        }

        var side = Math.Max(mask.Width, mask.Height);
        Geometry outline = Hull(mask);
        var gaps = EmptyCellsWithin(outline, mask, Math.Max(SmallestCell, side / CellsASide));
        if (gaps.Count > 0)
        {
            var rest = OverlayNGRobust.Overlay(outline, OverlayNGRobust.Union(gaps), SpatialFunction.Difference);
            var parts = Footprints.Parts(rest).OfType<Polygon>();
            outline = OverlayNGRobust.Union([.. parts.Select(part => Factory.CreatePolygon(part.Shell))]);
        }

        return TopologyPreservingSimplifier.Simplify(outline, side / 5000.0);
    }

    /// <summary>Rows come sorted, so each side of the hull is one monotone chain.</summary>
    private static Polygon Hull(RunMask mask)
    {
        List<Coordinate> left = [], right = [];
        for (var y = 0; y < mask.Height; y++)
        {
            var row = mask.Row(y);
            var start = row[0].Class == PixelClass.Fill ? row[0].End : 0;
            var end = row[^1].Class == PixelClass.Fill ? row[^1].Start : mask.Width;
            if (start < end)
            {
                Push(left, start, y, outwards: -1);
                Push(left, start, y + 1, outwards: -1);
                Push(right, end, y, outwards: 1);
                Push(right, end, y + 1, outwards: 1);
            }
        }

        left.Reverse();
        return Factory.CreatePolygon([.. right, .. left, right[0].Copy()]);
    }

    private static void Push(List<Coordinate> chain, int x, int y, int outwards)
    {
        if (chain is [.., var level] && level.Y == y && (x - level.X) * outwards <= 0)
        {
            return;
        }

        while (chain is [.., var a, var b] && (((b.X - a.X) * (y - a.Y)) - ((x - a.X) * (b.Y - a.Y))) * outwards <= 0)
        {
            chain.RemoveAt(chain.Count - 1);
        }

        chain.Add(new Coordinate(x, y));
    }

    /// <summary>
    /// Stretches of grid cells with no valid pixel, for each row of cells where one has its centre in the hull.
    /// </summary>
    private static List<Geometry> EmptyCellsWithin(Geometry hull, RunMask mask, int cell)
    {
        var gaps = new List<Geometry>();
        var ring = hull.Coordinates;
        var occupied = new bool[(mask.Width + cell - 1) / cell];
        for (var top = 0; top < mask.Height; top += cell)
        {
            MarkOccupied(mask, top, cell, occupied);
            for (var start = 0; start < occupied.Length; start++)
            {
                var (end, cutsHull) = (start, false);
                for (; end < occupied.Length && !occupied[end]; end++)
                {
                    var centre = new Coordinate((end + 0.5) * cell, top + (0.5 * cell));
                    cutsHull = cutsHull || PointLocation.IsInRing(centre, ring);
                }

                if (cutsHull)
                {
                    gaps.Add(Factory.ToGeometry(new Envelope(start * cell, end * cell, top, top + cell)));
                }

                start = end;
            }
        }

        return gaps;
    }

    private static void MarkOccupied(RunMask mask, int top, int cell, Span<bool> occupied)
    {
        occupied.Clear();
        for (var y = top; y < Math.Min(top + cell, mask.Height); y++)
        {
            var row = mask.Row(y);
            for (var column = 0; column < occupied.Length; column++)
            {
                if (!occupied[column])
                {
                    var run = row[RunMask.IndexOfRunAt(row, column * cell)];
                    occupied[column] = run.Class != PixelClass.Fill || run.End < Math.Min((column + 1) * cell, mask.Width);
                }
            }
        }
    }
}
