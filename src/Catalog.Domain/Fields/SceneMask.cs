using Catalog.Domain.Masks;

namespace Catalog.Domain.Fields;

/// <summary>A scene's stored mask and its place on Earth. Load the tiles under a field before asking about it.</summary>
internal sealed record SceneMask(MaskGrid Grid, TiledMask Tiles)
{
    /// <summary>A mosaic looks at every pixel of a field up to this size, and at a regular sample of a larger one.</summary>
    private const double MosaicSamples = 250_000;

    public Shares Over(FieldShape field)
    {
        var pixels = field.PixelsOn(Grid);
        Span<long> counts = stackalloc long[Shares.Classes];
        Tiles.Count(pixels, counts);
        return Shares.Of(counts, pixels.Count);
    }

    /// <summary>
    /// The shares of a field that lies across several scenes of one pass. Each of its pixels on the first scene's grid takes
    /// its class from the first scene that has data there.
    /// </summary>
    /// <returns>The shares, and for each scene whether it gave any pixel.</returns>
    public static (Shares Shares, bool[] Used) Mosaic(FieldShape field, IReadOnlyList<SceneMask> scenes)
    {
        var (x, y) = Centres(field.PixelsOn(scenes[0].Grid));
        var (total, missing) = (x.Length, x.Length);
        var used = new bool[scenes.Count];
        Span<long> counts = stackalloc long[Shares.Classes];
        for (var scene = 0; scene < scenes.Count && missing > 0; scene++)
        {
            if (scene > 0)
            {
                scenes[scene].Grid.TakeFrom(scenes[scene - 1].Grid, x.AsSpan(0, missing), y.AsSpan(0, missing));
            }

            var left = scenes[scene].CountAndDropSeen(x.AsSpan(0, missing), y.AsSpan(0, missing), counts);
            (used[scene], missing) = (left < missing, left);
        }

        return (Shares.Of(counts, total), used);
    }

    /// <summary>Counts the points that have data, moves the others to the front and returns how many those are.</summary>
    private int CountAndDropSeen(Span<double> x, Span<double> y, Span<long> counts)
    {
        var missing = 0;
        for (var i = 0; i < x.Length; i++)
        {
            var pixelClass = x[i] >= 0 && y[i] >= 0 ? Tiles.ClassIfLoaded((int)x[i], (int)y[i]) : PixelClass.Fill;
            if (pixelClass == PixelClass.Fill)
            {
                (x[missing], y[missing]) = (x[i], y[i]);
                missing++;
            }
            else
            {
                counts[(int)pixelClass]++;
            }
        }

        return missing;
    }

    private static (double[] X, double[] Y) Centres(FieldPixels pixels)
    {
        var (x, y) = (new List<double>(), new List<double>());
        var step = (long)Math.Ceiling(pixels.Count / MosaicSamples);
        var skip = 0L;
        foreach (var span in pixels.Spans)
        {
            var column = span.Start + skip;
            for (; column < span.End; column += step)
            {
                x.Add(column + 0.5);
                y.Add(span.Y + 0.5);
            }

            skip = column - span.End;
        }

        return ([.. x], [.. y]);
    }
}
