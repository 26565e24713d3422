using System.Numerics;
using Catalog.Domain.Masks;

namespace Catalog.Cli.Demo;

internal enum Weather
{
    /// <summary>One mass of cloud that reaches in from a side.</summary>
    Bank,

    /// <summary>Small fair-weather clouds everywhere.</summary>
    Cumulus,

    /// <summary>Large clouds with gaps between.</summary>
    Broken,
}

/// <summary>The clouds over one scene: a field of thickness, cut at the level that gives the wanted cover.</summary>
internal sealed class Sky
{
    // The sun is in the south-east, so a shadow lies this far up and to the left of its cloud.
    private const int ShadowX = 11;
    private const int ShadowY = 15;

    private static readonly Vector3 Shade = new(0.40f, 0.45f, 0.56f);

    private readonly int _stride;
    private readonly float[] _thickness;

    public Sky(int side, Weather weather, double cloudPercent, Noise noise, Random random)
    {
        _stride = side + ShadowY;
        _thickness = new float[_stride * _stride];
        var toNoise = Matrix3x2.CreateRotation(random.NextSingle() * MathF.Tau)
            * Matrix3x2.CreateTranslation(random.Next(4000), random.Next(4000));
        var windward = Vector2.Transform(Vector2.One / side, Matrix3x2.CreateRotation(random.Next(4) * MathF.PI / 2));
        for (var i = 0; i < _thickness.Length; i++)
        {
            var pixel = new Vector2(i % _stride, i / _stride);
            var point = Vector2.Transform(pixel, toNoise);
            _thickness[i] = weather switch
            {
                Weather.Bank => (1.5f * Vector2.Dot(pixel, windward)) + noise.At(point * 0.45f) + (0.3f * noise.At(point * 1.7f)),
                Weather.Cumulus => noise.At(point * 1.75f) + (0.3f * noise.At(point * 0.37f)),
                _ => noise.At(point * 0.4f) + (0.3f * noise.At(point * 1.5f)),
            };
        }

        var level = LevelFor(side, cloudPercent);
        foreach (ref var thickness in _thickness.AsSpan())
        {
            thickness -= level;
        }
    }

    public PixelClass ClassAt(int x, int y) =>
        At(x, y) > 0 ? PixelClass.Cloud : At(x + ShadowX, y + ShadowY) > 0 ? PixelClass.Shadow : PixelClass.Clear;

    /// <summary>How the ground looks from above through this sky.</summary>
    public Vector3 Over(Vector3 ground, int x, int y)
    {
        var thickness = At(x, y);
        var shaded = Vector3.Lerp(ground, ground * Shade, Noise.Ease(-0.05f, 0.09f, At(x + ShadowX, y + ShadowY)));
        var sunlit = Math.Clamp(170 * (thickness - At(x + 2, y + 3)), -30, 14);
        var white = 216 + (22 * Noise.Ease(0, 0.5f, thickness)) + sunlit;
        var opacity = (0.12f * Noise.Ease(-0.2f, 0, thickness)) + (0.88f * Noise.Ease(-0.06f, 0.15f, thickness));
        return Vector3.Lerp(shaded, new Vector3(white, white + 1, (white * 0.85f) + 39), opacity);
    }

    private float At(int x, int y) => _thickness[(y * _stride) + x];

    private float LevelFor(int side, double cloudPercent)
    {
        const int Step = 13;
        var sample = Enumerable.Range(0, side * side / Step).Select(i => At(i * Step % side, i * Step / side)).ToArray();
        Array.Sort(sample);
        return cloudPercent == 0 ? sample[^1] + 1 : sample[(int)((1 - (cloudPercent / 100)) * sample.Length)];
    }
}
