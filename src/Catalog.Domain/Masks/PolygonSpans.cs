using NetTopologySuite.Geometries;

namespace Catalog.Domain.Masks;

/// <summary>Rasterises rings by the even-odd rule, which needs no valid polygon: most real GML masks are not valid.</summary>
public sealed class PolygonSpans(int width, int height)
{
    /// <summary>Over all calls. A cloudy tile needs under 100,000.</summary>
    private const int MaxCrossings = 10_000_000;

    private long _crossingsSoFar;

    /// <summary>The stretches of pixels whose centres lie inside, top to bottom and left to right.</summary>
    /// <param name="rings">In pixel coordinates, closed or not.</param>
    /// <param name="field">What errors call the polygons.</param>
    public IEnumerable<(int Row, int Start, int End)> Inside(IEnumerable<Coordinate[]> rings, string field)
    {
        var crossings = new List<long>();
        foreach (var ring in rings)
        {
            for (var i = 0; i < ring.Length; i++)
            {
                AddCrossings(ring[i], ring[(i + 1) % ring.Length], crossings);
                if (_crossingsSoFar > MaxCrossings)
                {
                    throw new InputException(
                        field,
                        $"The outlines in the {field} cross pixel rows more than {MaxCrossings:N0} times, which is the limit.");
                }
            }
        }

        crossings.Sort();
        for (var i = 0; i < crossings.Count; i += 2)
        {
            yield return ((int)(crossings[i] >> 32), (int)crossings[i], (int)crossings[i + 1]);
        }
    }

    /// <summary>The mask with everything outside the rings turned to fill.</summary>
    public static RunMask Clip(RunMask mask, IEnumerable<Coordinate[]> rings, string field)
    {
        var builder = new RunMaskBuilder(mask.Width);
        using var spans = new PolygonSpans(mask.Width, mask.Height).Inside(rings, field).GetEnumerator();
        var hasSpan = spans.MoveNext();
        for (var y = 0; y < mask.Height; y++)
        {
            var row = mask.Row(y);
            var done = 0;
            for (; hasSpan && spans.Current.Row == y; hasSpan = spans.MoveNext())
            {
                var (_, start, end) = spans.Current;
                if (start < end)
                {
                    builder.Extend(start, PixelClass.Fill);
                    for (var i = RunMask.IndexOfRunAt(row, start); i < row.Length && row[i].Start < end; i++)
                    {
                        builder.Extend(Math.Min(row[i].End, end), row[i].Class);
                    }

                    done = end;
                }
            }

            if (done < mask.Width)
            {
                builder.Extend(mask.Width, PixelClass.Fill);
            }
        }

        return builder.Build();
    }

    private void AddCrossings(Coordinate a, Coordinate b, List<long> crossings)
    {
        var (top, bottom) = a.Y < b.Y ? (a, b) : (b, a);
        var (first, end) = (FirstRowFrom(top.Y), FirstRowFrom(bottom.Y));
        for (var row = first; row < end; row++)
        {
            var x = top.X + ((row + 0.5 - top.Y) / (bottom.Y - top.Y) * (bottom.X - top.X));
            crossings.Add(((long)row << 32) | (uint)Math.Clamp(Math.Floor(x + 0.5), 0, width));
        }

        _crossingsSoFar += end - first;
    }

    private int FirstRowFrom(double y) => (int)Math.Clamp(Math.Ceiling(y - 0.5), 0, height);
}
