using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Noding;

namespace Catalog.Domain.Geo;

/// <summary>
/// Refuses a scribble. Repairing or joining outlines takes time and memory for every crossing, and a few thousand vertices in
/// the wrong order make millions. Real outlines cross far less than once a vertex.
/// </summary>
public sealed class Tangles : ISegmentIntersector
{
    /// <summary>A geometry this small is quick to repair however it is drawn.</summary>
    private const int HarmlessVertices = 150;

    private readonly RobustLineIntersector _intersector = new();
    private long _crossingsLeft;
    private long _comparisonsLeft;

    private Tangles(long vertices) => (_crossingsLeft, _comparisonsLeft) = (10_000 + vertices, 2_000_000 + (50 * vertices));

    bool ISegmentIntersector.IsDone => IsSpent;

    private bool IsSpent => _crossingsLeft < 0 || _comparisonsLeft < 0;

    public static void Refuse(Geometry geometry)
    {
        if (geometry.NumPoints <= HarmlessVertices)
        {
            return;
        }

        var count = new Tangles(geometry.NumPoints);
        var lines = LinearComponentExtracter.GetLines(geometry).Where(line => !line.IsEmpty);
        new MCIndexNoder(count).ComputeNodes([.. lines.Select(line => new BasicSegmentString(line.Coordinates, null))]);
        if (count.IsSpent)
        {
            throw new InputException("geometry", "The geometry is too tangled to repair. Check the order of its vertices.");
        }
    }

    void ISegmentIntersector.ProcessIntersections(ISegmentString e0, int segIndex0, ISegmentString e1, int segIndex1)
    {
        var (one, other) = (e0.Coordinates, e1.Coordinates);
        _intersector.ComputeIntersection(one[segIndex0], one[segIndex0 + 1], other[segIndex1], other[segIndex1 + 1]);
        _crossingsLeft -= _intersector.IsProper ? 1 : 0;
        _comparisonsLeft--;
    }
}
