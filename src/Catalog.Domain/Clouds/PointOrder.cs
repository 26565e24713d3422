using System.Runtime.CompilerServices;

namespace Catalog.Domain.Clouds;

/// <summary>Orders points along either axis, for the cuts of <see cref="Delaunay"/>.</summary>
internal static class PointOrder
{
    /// <summary>By x then y, or the same turned by a right angle, which leaves every geometric predicate as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Key(in Cloud point, bool alongY) =>
        alongY ? ((long)point.Y << 32) - point.X : ((long)point.X << 32) + point.Y;

    /// <summary>Quickselect: puts the point of the given rank in its place, with the lesser ones before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Split(Span<Cloud> points, int rank, bool alongY)
    {
        // Pivots are pseudo-random, so that regular patterns are not slow, but the same on every run.
        var random = (uint)points.Length;
        while (points.Length > 1)
        {
            random = unchecked((random * 1664525) + 1013904223);
            var chosen = (int)(((ulong)random * (ulong)points.Length) >> 32);
            (points[chosen], points[^1]) = (points[^1], points[chosen]);

            // Swapping always, and advancing only past lesser points, leaves no branch to mispredict.
            var (pivot, lesser) = (Key(points[^1], alongY), 0);
            for (var i = 0; i < points.Length; i++)
            {
                var point = points[i];
                points[i] = points[lesser];
                points[lesser] = point;
                lesser += Key(point, alongY) < pivot ? 1 : 0;
            }

            if (lesser == rank)
            {
                return;
            }

            points = rank < lesser ? points[..lesser] : points[(lesser + 1)..];
            rank = rank < lesser ? rank : rank - lesser - 1;
        }
    }
}
