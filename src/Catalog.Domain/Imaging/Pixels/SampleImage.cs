using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>An image of one band or three at its own depth. Reading from top to bottom is cheapest.</summary>
public abstract class SampleImage(int width, int height, int bands, double? peak)
{
    public int Width { get; } = width;

    public int Height { get; } = height;

    public int Bands { get; } = bands;

    /// <summary>The greatest value that the image declares a sample can have, if it declares one.</summary>
    public double? Peak { get; } = peak;

    /// <summary>One row of one band, good until another row is read. A nodata pixel is NaN in every band.</summary>
    public abstract ReadOnlySpan<float> Row(int y, int band);

    /// <summary>Writes one row's luma, NaN for nodata.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadLuma(int y, Span<double> luma)
    {
        ReadOnlySpan<float> red = Row(y, 0), green = Row(y, Bands / 2), blue = Row(y, Bands - 1);
        var x = 0;
        for (; x <= Width - Vector<float>.Count; x += Vector<float>.Count)
        {
            Vector<float> r = new(red[x..]), g = new(green[x..]), b = new(blue[x..]);
            Weigh(Vector.WidenLower(r), Vector.WidenLower(g), Vector.WidenLower(b)).CopyTo(luma[x..]);
            Weigh(Vector.WidenUpper(r), Vector.WidenUpper(g), Vector.WidenUpper(b)).CopyTo(luma[(x + Lanes.Count)..]);
        }

        for (; x < Width; x++)
        {
            luma[x] = Luma.Of(red[x], green[x], blue[x]);
        }
    }

    /// <summary>The greatest valid sample, or 0 if none is greater. It reads the whole image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Greatest()
    {
        var greatest = 0f;
        for (var i = 0; i < Height * Bands; i++)
        {
            foreach (var sample in Row(i / Bands, i % Bands))
            {
                greatest = sample > greatest ? sample : greatest;
            }
        }

        return greatest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Weigh(Vector<double> red, Vector<double> green, Vector<double> blue) =>
        Bands == 1 ? red : (red * Luma.Red + green * Luma.Green + blue * Luma.Blue) / Luma.Total;
}

/// <summary>Samples held in memory, an array for each band, row after row.</summary>
public sealed class SampleArray(int width, int height, double peak, params float[][] bands)
    : SampleImage(width, height, bands.Length, peak)
{
    public override ReadOnlySpan<float> Row(int y, int band) => bands[band].AsSpan(y * Width, Width);
}
