using System.Runtime.InteropServices;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Fields;

/// <summary>The pixels of one row from <see cref="Start"/> up to, but not including, <see cref="End"/>.</summary>
internal readonly record struct PixelSpan(int Y, int Start, int End);

/// <summary>
/// A field's pixels on a mask's grid, continued past the raster's edge: those whose centre lies inside it or, if there is none,
/// those it touches.
/// </summary>
internal sealed class FieldPixels
{
    /// <summary>The most times an outline may cross a pixel row. A round field 100 km across needs 20,000 at 10 m.</summary>
    private const int MaxCrossings = 4_000_000;

    /// <summary>
    /// Rows farther than this from the raster are not scanned; the field's area then stands for its pixel count.
    /// </summary>
    private const int Margin = 100_000;

    private readonly List<PixelSpan> _spans;

    private FieldPixels(List<PixelSpan> spans, double? area)
    {
        _spans = spans;
        Count = area ?? spans.Sum(span => (double)span.End - span.Start);
    }

    public ReadOnlySpan<PixelSpan> Spans => CollectionsMarshal.AsSpan(_spans);

    public double Count { get; }

    /// <param name="outline">The field in pixel coordinates.</param>
    public static FieldPixels Of(IReadOnlyList<OutlinePath> outline, int rasterHeight)
    {
        var rows = (First: -Margin, End: rasterHeight + Margin);
        if (outline.Sum(path => RowsCrossed(path.Points, rows)) > MaxCrossings)
        {
            throw new InputException("intersects", "The area's outline is too long to measure pixel by pixel. Simplify it.");
        }

        var spans = CentresInside(outline, rows);
        var isClipped = spans.Count > 0 && outline.Any(path => path.Box.MinY < rows.First || path.Box.MaxY > rows.End);
        return new FieldPixels(
            spans.Count > 0 ? spans : Touched(outline, rows), isClipped ? outline.Sum(path => path.AddedArea()) : null);
    }

    private static double RowsCrossed(Coordinate[] points, (int First, int End) rows)
    {
        var total = 0.0;
        for (var i = 1; i < points.Length; i++)
        {
            total += Math.Abs(Math.Clamp(points[i].Y, rows.First, rows.End) - Math.Clamp(points[i - 1].Y, rows.First, rows.End));
        }

        return total;
    }

    /// <summary>Finds where the rings cross each row of centres. In sorted order, crossings pair up into spans.</summary>
    private static List<PixelSpan> CentresInside(IReadOnlyList<OutlinePath> outline, (int First, int End) rows)
    {
        var crossings = new List<long>();
        foreach (var (points, _) in outline.Where(path => path.Kind != PathKind.Line))
        {
            for (var i = 1; i < points.Length; i++)
            {
                var (top, bottom) = points[i - 1].Y < points[i].Y ? (points[i - 1], points[i]) : (points[i], points[i - 1]);
                var end = Math.Min(Math.Ceiling(bottom.Y - 0.5), rows.End);
                for (var y = (int)Math.Max(Math.Ceiling(top.Y - 0.5), rows.First); y < end; y++)
                {
                    crossings.Add(Pack(y, (int)Math.Floor(XAt(top, bottom, y + 0.5) + 0.5)));
                }
            }
        }

        crossings.Sort();
        var spans = new List<PixelSpan>(crossings.Count / 2);
        for (var i = 0; i < crossings.Count; i += 2)
        {
            if (crossings[i] != crossings[i + 1])
            {
                spans.Add(new PixelSpan((int)(crossings[i] >> 32), Column(crossings[i]), Column(crossings[i + 1])));
            }
        }

        return spans;
    }

    /// <summary>A shape that holds no centre holds no whole pixel, so its outline touches every pixel that it does.</summary>
    private static List<PixelSpan> Touched(IReadOnlyList<OutlinePath> outline, (int First, int End) rows)
    {
        var spans = new List<PixelSpan>();
        foreach (var (points, _) in outline)
        {
            for (var i = 0; i < Math.Max(1, points.Length - 1); i++)
            {
                var (from, to) = (points[i], points[Math.Min(i + 1, points.Length - 1)]);
                var (top, bottom) = from.Y < to.Y ? (from, to) : (to, from);
                var (first, end) = Cells(top.Y, bottom.Y);
                for (var y = Math.Max(first, rows.First); y < Math.Min(end, rows.End); y++)
                {
                    var enters = y == first ? top.X : XAt(top, bottom, y);
                    var leaves = y == end - 1 ? bottom.X : XAt(top, bottom, y + 1);
                    var columns = Cells(Math.Min(enters, leaves), Math.Max(enters, leaves));
                    spans.Add(new PixelSpan(y, columns.First, columns.End));
                }
            }
        }

        return Merge(spans);
    }

    private static List<PixelSpan> Merge(List<PixelSpan> spans)
    {
        var merged = new List<PixelSpan>();
        foreach (var span in spans.OrderBy(span => Pack(span.Y, span.Start)))
        {
            if (merged is [.., var last] && last.Y == span.Y && last.End >= span.Start)
            {
                merged[^1] = last with { End = Math.Max(last.End, span.End) };
            }
            else
            {
                merged.Add(span);
            }
        }

        return merged;
    }

    private static (int First, int End) Cells(double from, double to) =>
        ((int)Math.Floor(from), (int)Math.Max(Math.Ceiling(to), Math.Floor(from) + 1));

    private static double XAt(Coordinate top, Coordinate bottom, double y) =>
        ((y - top.Y) * (bottom.X - top.X) / (bottom.Y - top.Y)) + top.X;

    /// <summary>A number that sorts by row, then by column.</summary>
    private static long Pack(int y, int x) => ((long)y << 32) + ((long)x - int.MinValue);

    private static int Column(long packed) => (int)((packed & uint.MaxValue) + int.MinValue);
}
