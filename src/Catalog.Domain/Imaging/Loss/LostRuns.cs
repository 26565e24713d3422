using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>Finds dropped lines: long runs of one value along a row that stand out from the image above and below them.</summary>
internal static class LostRuns
{
    /// <summary>
    /// The thickest band of dropped lines that is looked through, and so the rows a strip needs beyond its own.
    /// </summary>
    public const int Margin = 32;

    private const int ShortestRun = 32;
    private const int Step = 8;
    private const double Share = 0.75;

    public static IEnumerable<PixelRect> In(Strip strip)
    {
        var pixels = strip.Pixels;
        var repeats = new byte[pixels.Width - 1];
        for (var y = strip.Top - strip.Origin; y < strip.Bottom - strip.Origin; y++)
        {
            MarkRepeats(pixels, y, repeats);
            for (var run = NextRun(repeats, 0, y); run.Width > 0; run = NextRun(repeats, run.Right, y))
            {
                if (StandsOut(pixels, run, -1) && StandsOut(pixels, run, +1))
                {
                    yield return run with { Y = y + strip.Origin };
                }
            }
        }
    }

    /// <summary>Marks each valid pixel that equals its right neighbour in every plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkRepeats(Picture pixels, int y, Span<byte> repeats)
    {
        pixels.Alpha(y)[1..].CopyTo(repeats);
        for (var plane = 0; plane < pixels.Planes; plane++)
        {
            ReadOnlySpan<byte> row = pixels.Row(y, plane);
            var x = 0;
            for (; x <= repeats.Length - Vector<byte>.Count; x += Vector<byte>.Count)
            {
                var same = Vector.Equals(new Vector<byte>(row[x..]), new Vector<byte>(row[(x + 1)..]));
                (new Vector<byte>(repeats[x..]) & same).CopyTo(repeats[x..]);
            }

            for (; x < repeats.Length; x++)
            {
                repeats[x] = row[x] == row[x + 1] ? repeats[x] : (byte)0;
            }
        }
    }

    /// <summary>Skips ahead as Boyer-Moore does: a run can only start after the last change within its least length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static PixelRect NextRun(ReadOnlySpan<byte> repeats, int x, int y)
    {
        while (x + ShortestRun - 1 <= repeats.Length)
        {
            var change = repeats.Slice(x, ShortestRun - 1).LastIndexOf((byte)0);
            if (change < 0)
            {
                var length = repeats[x..].IndexOf((byte)0);
                return new(x, y, (length < 0 ? repeats.Length - x : length) + 1, 1);
            }

            x += change + 1;
        }

        return default;
    }

    /// <summary>
    /// Walks up or down past rows that hold the same fill, and asks whether the first that does not is far from it.
    /// </summary>
    private static bool StandsOut(Picture pixels, PixelRect run, int direction)
    {
        for (var y = run.Y + direction; Math.Abs(y - run.Y) <= Margin && y >= 0 && y < pixels.Height; y += direction)
        {
            var (valid, equal, far) = Tally(pixels, run, y);
            if (valid == 0 || equal < Share * valid)
            {
                return valid > 0 && far >= Share * valid;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Valid, int Equal, int Far) Tally(Picture pixels, PixelRect run, int y)
    {
        var (valid, equal, far) = (0, 0, 0);
        var x = run.X;
        for (; x <= run.Right - Vector<byte>.Count; x += Vector<byte>.Count)
        {
            var distance = Vector<byte>.Zero;
            for (var band = 0; band < pixels.Bands; band++)
            {
                Vector<byte> levels = new(pixels.Row(y, band)[x..]), fill = new(pixels.At(run.X, run.Y, band));
                distance = Vector.Max(distance, Vector.Max(levels, fill) - Vector.Min(levels, fill));
            }

            var alpha = new Vector<byte>(pixels.Alpha(y)[x..]);
            valid += Vector.CountWhereAllBitsSet(alpha);
            equal += Vector.CountWhereAllBitsSet(alpha & Vector.Equals(distance, Vector<byte>.Zero));
            far += Vector.CountWhereAllBitsSet(alpha & Vector.GreaterThanOrEqual(distance, new Vector<byte>(Step)));
        }

        for (; x < run.Right; x++)
        {
            var distance = 0;
            for (var band = 0; band < pixels.Bands; band++)
            {
                distance = Math.Max(distance, Math.Abs(pixels.At(x, y, band) - pixels.At(run.X, run.Y, band)));
            }

            if (pixels.IsValid(x, y))
            {
                (valid, equal, far) = (valid + 1, equal + (distance == 0 ? 1 : 0), far + (distance >= Step ? 1 : 0));
            }
        }

        return (valid, equal, far);
    }
}
