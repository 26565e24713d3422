using System.Runtime.CompilerServices;

namespace Catalog.Domain.Clouds;

/// <summary>
/// Delaunay triangulation by divide and conquer (Guibas and Stolfi), with cuts that alternate between the axes.
/// Unlike incremental methods it stays O(n log n) on grids, lines and circles, all of which pixels produce.
/// </summary>
/// <remarks>Edges are directed and come in pairs: <c>edge ^ 1</c> is the same edge the other way.</remarks>
internal sealed class Delaunay
{
    private const int None = -1;

    /// <summary>A planar mesh has fewer than three edges a point, and each is stored both ways.</summary>
    private const int EdgesAPoint = 6;

    /// <summary>Fewer take about a millisecond, which a second thread would not shorten.</summary>
    private const int LeastPointsForTwoThreads = 4000;

    private readonly Cloud[] _points;
    private readonly Edge[] _edges;
    private int _edgeCount;
    private int _firstFree = None;

    private Delaunay(Cloud[] points, Edge[] edges)
    {
        _points = points;
        _edges = edges;
    }

    /// <summary>Triangulates distinct points, and reorders them.</summary>
    /// <returns>
    /// Three corners for each triangle, turning positively; and for the side that starts at each corner, the index of the
    /// same side in the neighbouring triangle, or -1 on the hull.
    /// </returns>
    public static (int[] Corners, int[] Twins) Triangulate(Cloud[] points)
    {
        if (points.Length < 3)
        {
            return ([], []);
        }

        var mesh = new Delaunay(points, GC.AllocateUninitializedArray<Edge>(EdgesAPoint * points.Length));
        var hull = points.Length < LeastPointsForTwoThreads ? mesh.Build(0, points.Length, alongY: false) : mesh.BuildInHalves();
        return mesh.ListTriangles(hull);
    }

    /// <summary>Builds the two halves at once, each in its own part of the edges.</summary>
    private int BuildInHalves()
    {
        var half = _points.Length / 2;
        PointOrder.Split(_points, half, alongY: false);
        int left = None, right = None;
        Delaunay other = null!;
        Parallel.Invoke(
            () => left = Build(0, half, alongY: true),
            () =>
            {
                other = new Delaunay(_points, _edges) { _edgeCount = EdgesAPoint * half };
                right = other.Build(half, _points.Length - half, alongY: true);
            });

        // The edges that either half has to spare are free for the merge.
        for (; _edgeCount < EdgesAPoint * half; _edgeCount += 2)
        {
            Free(_edgeCount);
        }

        while (other._firstFree is var edge and not None)
        {
            other._firstFree = _edges[edge].Next;
            Free(edge);
        }

        _edgeCount = other._edgeCount;
        return Merge(Extreme(left, alongY: false, sign: 1), Extreme(right, alongY: false, sign: -1));
    }

    /// <summary>Triangulates a range of points, and returns a hull edge that has the outside on its left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Build(int start, int count, bool alongY)
    {
        if (count == 2)
        {
            return NewEdge(start, start + 1);
        }

        var half = count / 2;
        PointOrder.Split(_points.AsSpan(start, count), half, alongY);
        if (count > 3)
        {
            var (left, right) = (Build(start, half, !alongY), Build(start + half, count - half, !alongY));
            return Merge(Extreme(left, alongY, sign: 1), Extreme(right, alongY, sign: -1));
        }

        var (first, second) = (NewEdge(start, start + 1), NewEdge(start + 1, start + 2));
        Splice(first ^ 1, second);
        var turn = Cloud.Turn(_points[start], _points[start + 1], _points[start + 2]);
        if (turn != 0)
        {
            Connect(second, first);
        }

        return turn > 0 ? first ^ 1 : first;
    }

    /// <summary>The edge of a hull that starts at its last (sign 1) or first (sign -1) point along an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Extreme(int hull, bool alongY, int sign)
    {
        var (best, bestKey) = (hull, sign * PointOrder.Key(From(hull), alongY));
        for (var edge = NextOnLeft(hull); edge != hull; edge = NextOnLeft(edge))
        {
            var key = sign * PointOrder.Key(From(edge), alongY);
            (best, bestKey) = key > bestKey ? (edge, key) : (best, bestKey);
        }

        return best;
    }

    /// <summary>Finds the lower tangent of two hulls from the points that face each other, then zips them together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Merge(int left, int right)
    {
        right = _edges[right].Next;
        while (true)
        {
            if (Cloud.Turn(From(left), To(left), From(right)) > 0)
            {
                left = NextOnLeft(left);
            }
            else if (Cloud.Turn(From(right), To(right), From(left)) < 0)
            {
                right = _edges[right ^ 1].Next;
            }
            else
            {
                break;
            }
        }

        var tangent = Connect(right ^ 1, left);
        for (var rung = tangent; rung != None;)
        {
            rung = NextRung(rung);
        }

        return tangent;
    }

    /// <summary>
    /// Adds the next edge between the halves above one that runs from right to left, deleting those in its way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextRung(int rung)
    {
        ref readonly Cloud a = ref To(rung), b = ref From(rung);
        var left = _edges[rung ^ 1].Next;
        var leftIsAbove = Cloud.Turn(a, b, To(left)) > 0;
        while (leftIsAbove && _edges[left].Next is var next && Cloud.InCircle(a, b, To(left), To(next)))
        {
            Delete(left);
            left = next;
        }

        var right = _edges[rung].Previous;
        var rightIsAbove = Cloud.Turn(a, b, To(right)) > 0;
        while (rightIsAbove && _edges[right].Previous is var next && Cloud.InCircle(a, b, To(right), To(next)))
        {
            Delete(right);
            right = next;
        }

        if (!leftIsAbove && !rightIsAbove)
        {
            return None;
        }

        var takeRight = !leftIsAbove || (rightIsAbove && Cloud.InCircle(a, b, To(left), To(right)));
        return Connect(takeRight ? right : rung ^ 1, takeRight ? rung ^ 1 : left ^ 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Corners, int[] Twins) ListTriangles(int hull)
    {
        // Each edge's Next is no longer needed, and now holds the edge's place among the triangles' sides.
        const int Unlisted = -2;
        var sides = 0;
        foreach (ref var edge in _edges.AsSpan(0, _edgeCount))
        {
            edge.Next = edge.Origin == None ? None : Unlisted;
            sides += edge.Origin == None ? 0 : 1;
        }

        for (var edge = hull; _edges[edge].Next == Unlisted; edge = NextOnLeft(edge), sides--)
        {
            _edges[edge].Next = None;
        }

        var (corners, twins) = (GC.AllocateUninitializedArray<int>(sides), GC.AllocateUninitializedArray<int>(sides));
        for (int first = 0, side = 0; first < _edgeCount; first++)
        {
            for (var edge = first; _edges[edge].Next == Unlisted; edge = NextOnLeft(edge), side++)
            {
                var twin = _edges[edge ^ 1].Next;
                (_edges[edge].Next, corners[side], twins[side]) = (side, _edges[edge].Origin, Math.Max(twin, None));
                if (twin >= 0)
                {
                    twins[twin] = side;
                }
            }
        }

        return (corners, twins);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly Cloud From(int edge) => ref _points[_edges[edge].Origin];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly Cloud To(int edge) => ref From(edge ^ 1);

    /// <summary>The edge that follows around the face on this edge's left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextOnLeft(int edge) => _edges[edge ^ 1].Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NewEdge(int from, int to)
    {
        var edge = _firstFree;
        if (edge == None)
        {
            edge = _edgeCount;
            _edgeCount += 2;
        }
        else
        {
            _firstFree = _edges[edge].Next;
        }

        _edges[edge] = new Edge { Origin = from, Next = edge, Previous = edge };
        _edges[edge ^ 1] = new Edge { Origin = to, Next = edge ^ 1, Previous = edge ^ 1 };
        return edge;
    }

    /// <summary>Adds an edge from the end of <paramref name="a"/> to the start of <paramref name="b"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Connect(int a, int b)
    {
        var edge = NewEdge(_edges[a ^ 1].Origin, _edges[b].Origin);
        Splice(edge, NextOnLeft(a));
        Splice(edge ^ 1, b);
        return edge;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Delete(int edge)
    {
        Splice(edge, _edges[edge].Previous);
        Splice(edge ^ 1, _edges[edge ^ 1].Previous);
        Free(edge);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Free(int edge)
    {
        _edges[edge].Origin = _edges[edge ^ 1].Origin = None;
        _edges[edge].Next = _firstFree;
        _firstFree = edge;
    }

    /// <summary>Joins the fans of edges around two origins if they are separate, and parts them if they are one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Splice(int a, int b)
    {
        var (afterA, afterB) = (_edges[a].Next, _edges[b].Next);
        (_edges[a].Next, _edges[b].Next) = (afterB, afterA);
        (_edges[afterB].Previous, _edges[afterA].Previous) = (a, b);
    }

    /// <summary>An edge's origin, and its neighbours around that origin.</summary>
    private struct Edge
    {
        public int Origin;
        public int Next;
        public int Previous;
    }
}
