using NetTopologySuite.Geometries;

namespace Catalog.Domain.Geo;

/// <summary>
/// The boxes in which to search another catalog for some fields. Every STAC API takes a bbox, but one box round a country's
/// fields would fetch all that lies between them.
/// </summary>
internal static class SearchBoxes
{
    /// <summary>About half a Sentinel-2 tile.</summary>
    public const double LargestDegrees = 0.5;

    /// <summary>Boxes are widened to this grid, which gives a point an area and keeps addresses short.</summary>
    private const double StepsPerDegree = 1000;

    /// <summary>
    /// Boxes that together hold all the parts, the same for the same parts. None crosses 180°, and none is larger than
    /// <see cref="LargestDegrees"/> unless a part is.
    /// </summary>
    public static List<Envelope> Around(IEnumerable<Envelope> parts)
    {
        List<Envelope> boxes = [];
        List<Envelope> inReach = [];
        foreach (var part in parts.Select(Widen).OrderBy(part => part.MinX).ThenBy(part => part.MinY))
        {
            inReach.RemoveAll(box => part.MinX > Math.Max(box.MaxX, box.MinX + LargestDegrees));
            if (inReach.Find(box => box.Covers(part) || box.ExpandedBy(part).MaxExtent <= LargestDegrees) is { } near)
            {
                near.ExpandToInclude(part);
            }
            else
            {
                boxes.Add(part);
                inReach.Add(part);
            }
        }

        return boxes;
    }

    private static Envelope Widen(Envelope box) =>
        new(Below(box.MinX, -180), -Below(-box.MaxX, -180), Below(box.MinY, -90), -Below(-box.MaxY, -90));

    private static double Below(double degrees, double least) =>
        Math.Max(least, (Math.Ceiling(degrees * StepsPerDegree) - 1) / StepsPerDegree);
}
