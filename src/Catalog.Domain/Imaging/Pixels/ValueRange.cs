using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>The sample values that become 0 and 255 when an image is brought to 8 bits.</summary>
public sealed record ValueRange(double Min, double Max)
{
    public static ValueRange Bytes { get; } = new(0, byte.MaxValue);

    /// <summary>The narrowest range of a whole number of bits, 8 at least, that holds a value.</summary>
    public static ValueRange BitsHolding(double value) =>
        new(0, Math.Pow(2, Math.Max(Math.Ceiling(Math.Log2(value + 1)), 8)) - 1);

    /// <summary>
    /// Maps image rows from <paramref name="top"/> on into a picture of the same width: linear, rounded, clamped.
    /// </summary>
    public void Map(SampleImage image, int top, Picture target)
    {
        for (var y = 0; y < target.Height; y++)
        {
            for (var band = 0; band < image.Bands; band++)
            {
                MapRow(image.Row(top + y, band), target.Row(y, band), target.Alpha(y));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MapRow(ReadOnlySpan<float> samples, Span<byte> levels, Span<byte> alpha)
    {
        var (x, n) = (0, Vector<float>.Count);
        for (; x <= samples.Length - 4 * n; x += 4 * n)
        {
            Vector<float> a = new(samples[x..]), b = new(samples[(x + n)..]);
            Vector<float> c = new(samples[(x + 2 * n)..]), d = new(samples[(x + 3 * n)..]);
            Pack(Level(a), Level(b), Level(c), Level(d)).CopyTo(levels[x..]);
            Pack(Vector.Equals(a, a), Vector.Equals(b, b), Vector.Equals(c, c), Vector.Equals(d, d)).CopyTo(alpha[x..]);
        }

        for (; x < samples.Length; x++)
        {
            levels[x] = (byte)Level(new Vector<float>(samples[x]))[0];
            alpha[x] = float.IsNaN(samples[x]) ? (byte)0 : Picture.Opaque;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Level(Vector<float> samples) =>
        Vector.ConvertToInt32(Vector.Narrow(Level(Vector.WidenLower(samples)), Level(Vector.WidenUpper(samples))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Level(Vector<double> samples)
    {
        var level = Vector.Floor((samples - new Vector<double>(Min)) * 255 / (Max - Min) + new Vector<double>(0.5));
        return Vector.Clamp(level, Vector<double>.Zero, new(255));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> Pack(Vector<int> a, Vector<int> b, Vector<int> c, Vector<int> d) =>
        Vector.AsVectorByte(Vector.Narrow(Vector.Narrow(a, b), Vector.Narrow(c, d)));
}
