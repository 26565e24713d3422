using System.Numerics;

namespace Catalog.Cli.Demo;

/// <summary>
/// A square of fractal gradient noise that tiles the plane, with values of about -1 to 1. Clouds and soils are cut from it.
/// </summary>
internal sealed class Noise
{
    private const int Side = 512;
    private const int LargestFeature = 64;

    private readonly float[] _values = new float[Side * Side];

    public Noise(Random random)
    {
        var weight = 1f;
        for (var size = LargestFeature; size >= 2; size /= 2, weight *= 0.55f)
        {
            AddOctave(random, size, weight);
        }
    }

    public float At(Vector2 point)
    {
        var (x, y) = ((int)MathF.Floor(point.X), (int)MathF.Floor(point.Y));
        return float.Lerp(
            float.Lerp(Value(x, y), Value(x + 1, y), point.X - x),
            float.Lerp(Value(x, y + 1), Value(x + 1, y + 1), point.X - x),
            point.Y - y);
    }

    /// <summary>0 up to <paramref name="from"/>, 1 from <paramref name="to"/> on, and an S-curve between.</summary>
    public static float Ease(float from, float to, float value)
    {
        var t = Math.Clamp((value - from) / (to - from), 0, 1);
        return t * t * (3 - (2 * t));
    }

    private float Value(int x, int y) => _values[((y & (Side - 1)) * Side) + (x & (Side - 1))];

    private void AddOctave(Random random, int size, float weight)
    {
        var cells = Side / size;
        var slopes = new Vector2[cells * cells];
        for (var i = 0; i < slopes.Length; i++)
        {
            (slopes[i].Y, slopes[i].X) = MathF.SinCos(random.NextSingle() * MathF.Tau);
        }

        for (var i = 0; i < _values.Length; i++)
        {
            var (column, row) = (i % Side / size, i / Side / size);
            var inCell = new Vector2((i % size) + 0.5f, (i / Side % size) + 0.5f) / size;
            var (u, v) = (Ease(0, 1, inCell.X), Ease(0, 1, inCell.Y));
            _values[i] += weight * float.Lerp(float.Lerp(Rise(0, 0), Rise(1, 0), u), float.Lerp(Rise(0, 1), Rise(1, 1), u), v);

            float Rise(int dx, int dy) =>
                Vector2.Dot(slopes[((row + dy) % cells * cells) + ((column + dx) % cells)], inCell - new Vector2(dx, dy));
        }
    }
}
