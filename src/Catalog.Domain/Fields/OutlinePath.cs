using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Fields;

internal enum PathKind
{
    Shell,
    Hole,

    /// <summary>A line, or a single point.</summary>
    Line,
}

/// <summary>One ring or line of a field's outline.</summary>
internal sealed record OutlinePath(Coordinate[] Points, PathKind Kind)
{
    public Envelope Box => field ??= new(Points);

    /// <summary>The area that this path adds to its field.</summary>
    public double AddedArea() => Kind switch
    {
        PathKind.Shell => Area.OfRing(Points),
        PathKind.Hole => -Area.OfRing(Points),
        _ => 0,
    };
}
