using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Clouds;

/// <summary>
/// Counts the valid pixels whose centres lie in concentrated triangles, without visiting them. A region's pixels are those
/// left of its right-hand edges less those left of its left-hand edges, so only the edges on a region's border are walked.
/// </summary>
internal static class TriangleCoverage
{
    private const int Half = Cloud.Unit / 2;

    /// <summary>The pixels that count towards K, and towards K as printed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (long Concentrated, long Printed) Count(Triangulation mesh, RunMask mask)
    {
        if (mesh.Count == 0)
        {
            return (0, 0);
        }

        var valid = new ValidPixelIndex(mask);
        var (concentrated, printed) = (0L, 0L);
        for (var side = 0; side < 3 * mesh.Count; side++)
        {
            var twin = mesh.Twin(side);
            var bordersOurs = mesh.ClassOf(side / 3) != Concentration.Low
                && (twin < 0 || mesh.ClassOf(twin / 3) == Concentration.Low);
            var bordersPrinted = mesh.CountsAsPrinted(side / 3) && (twin < 0 || !mesh.CountsAsPrinted(twin / 3));
            if (bordersOurs || bordersPrinted)
            {
                var pixels = Contribution(mesh.CloudAt(side), mesh.CloudAt(Triangulation.Next(side)), valid);
                concentrated += bordersOurs ? pixels : 0;
                printed += bordersPrinted ? pixels : 0;
            }
        }

        return (concentrated, printed);
    }

    /// <summary>A centre exactly on an edge belongs to the triangle on its left, or below it: never to both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Contribution(in Cloud from, in Cloud to, ValidPixelIndex valid)
    {
        var (top, bottom) = from.Y < to.Y ? (from, to) : (to, from);
        var (first, end) = ((top.Y + Half - 1) / Cloud.Unit, (bottom.Y + Half - 1) / Cloud.Unit);
        long dx = bottom.X - top.X, dy = bottom.Y - top.Y, pixels = 0;

        // The edge's x at a row's centre, plus half a pixel, as a fraction over dy.
        var numerator = ((top.X + Half) * dy) + (((first * Cloud.Unit) + Half - top.Y) * dx);
        for (var row = first; row < end; row++, numerator += dx * Cloud.Unit)
        {
            pixels += valid.LeftOf((int)(numerator / (dy * Cloud.Unit)), row);
        }

        return from.Y < to.Y ? pixels : -pixels;
    }
}
