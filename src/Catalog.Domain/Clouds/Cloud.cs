using System.Runtime.CompilerServices;

namespace Catalog.Domain.Clouds;

/// <summary>
/// One cloud: its centre, in 4,096ths of a pixel, and its area in pixels. On that grid the geometric predicates are exact in
/// 64 and 128 bits, for rasters of up to 131,072 pixels a side.
/// </summary>
internal readonly record struct Cloud(int X, int Y, long Pixels)
{
    public const int Unit = 1 << 12;
    public const int MaxSide = 1 << 17;

    /// <summary>Twice the area of the triangle; positive when it turns from the x axis towards the y axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Turn(in Cloud a, in Cloud b, in Cloud c) =>
        ((long)(b.X - a.X) * (c.Y - a.Y)) - ((long)(b.Y - a.Y) * (c.X - a.X));

    /// <summary>Whether <paramref name="d"/> is strictly inside the circle through a triangle that turns positively.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool InCircle(in Cloud a, in Cloud b, in Cloud c, in Cloud d)
    {
        long ax = a.X - d.X, ay = a.Y - d.Y, bx = b.X - d.X, by = b.Y - d.Y, cx = c.X - d.X, cy = c.Y - d.Y;
        var sum = Math.BigMul((ax * ax) + (ay * ay), (bx * cy) - (by * cx))
            + Math.BigMul((bx * bx) + (by * by), (cx * ay) - (cy * ax))
            + Math.BigMul((cx * cx) + (cy * cy), (ax * by) - (ay * bx));
        return sum > Int128.Zero;
    }
}
