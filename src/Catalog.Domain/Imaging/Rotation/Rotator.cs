using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Rotation;

public enum Resampling
{
    Nearest,
    Bilinear,

    /// <summary>Lanczos with four lobes: eight taps along each axis.</summary>
    Lanczos4,
}

/// <summary>
/// Rotates counter-clockwise, centre to centre, with zero outside. Results are neither rounded nor clamped: clamping its ringing
/// would make Lanczos look the worst.
/// </summary>
public static class Rotator
{
    private const int Rim = 4;
    private const int Taps = 8;

    // The Lanczos weight of tap j at offset t is sin(π(t - j)) sin(π(t - j)/4) / (t - j)². The first factor only alternates in
    // sign, and the second follows from the sine and cosine of πt/4, so one sincos serves all eight taps.
    private static readonly Vector512<double> Positions = Vector512.Create(-3.0, -2, -1, 0, 1, 2, 3, 4);
    private static readonly Vector512<double> Signs = Vector512.Create(-1.0, 1, -1, 1, -1, 1, -1, 1);
    private static readonly Vector512<double> SignedCosines = Signs * Vector512.Cos(Positions * (Math.PI / 4));
    private static readonly Vector512<double> SignedSines = Signs * Vector512.Sin(Positions * (Math.PI / 4));

    /// <summary>Room for the whole result and a rim. Each side keeps its parity, so that 90° is exact.</summary>
    public static (int Width, int Height) Canvas(Plane source, double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return (
            Grow(source.Width, source.Width * Math.Abs(cos) + source.Height * Math.Abs(sin)),
            Grow(source.Height, source.Height * Math.Abs(cos) + source.Width * Math.Abs(sin)));

        static int Grow(int side, double needed) => side + 2 * ((int)Math.Ceiling((needed - side) / 2 - 1e-9) + Rim);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Plane source, double degrees, Resampling method, Plane target)
    {
        // Rounding makes sine and cosine exactly equal at 45°, where many samples fall halfway between two pixels.
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(degrees));
        (sin, cos) = (Math.Round(sin, 15), Math.Round(cos, 15));
        var (width, height) = (target.Width, target.Height);
        Array.Clear(target.Values);
        for (var row = 0; row < height; row++)
        {
            var values = target.Row(row);
            var v = row - (height - 1) / 2.0;
            for (var column = 0; column < width; column++)
            {
                var u = column - (width - 1) / 2.0;
                double x = cos * u - sin * v + (source.Width - 1) / 2.0, y = sin * u + cos * v + (source.Height - 1) / 2.0;
                if (x > -Rim && y > -Rim && x < source.Width + Rim && y < source.Height + Rim)
                {
                    values[column] = method switch
                    {
                        Resampling.Nearest => At(source, (int)Math.Floor(x + 0.5), (int)Math.Floor(y + 0.5)),
                        Resampling.Bilinear => Bilinear(source, x, y),
                        _ => Lanczos(source, x, y),
                    };
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(Plane source, int x, int y) =>
        (uint)x < source.Width && (uint)y < source.Height ? source.Values[y * source.Width + x] : 0;

    private static double Bilinear(Plane source, double x, double y)
    {
        int left = (int)Math.Floor(x), top = (int)Math.Floor(y);
        var upper = double.Lerp(At(source, left, top), At(source, left + 1, top), x - left);
        var lower = double.Lerp(At(source, left, top + 1), At(source, left + 1, top + 1), x - left);
        return double.Lerp(upper, lower, y - top);
    }

    private static double Lanczos(Plane source, double x, double y)
    {
        int left = (int)Math.Floor(x) - 3, top = (int)Math.Floor(y) - 3;
        Span<double> down = stackalloc double[Taps], edge = stackalloc double[Taps];
        Weights(y - Math.Floor(y)).CopyTo(down);
        var columns = Vector512<double>.Zero;
        for (var row = Math.Max(top, 0); row < Math.Min(top + Taps, source.Height); row++)
        {
            var inside = left >= 0 && left + Taps <= source.Width;
            for (var i = 0; i < Taps && !inside; i++)
            {
                edge[i] = At(source, left + i, row);
            }

            columns += Vector512.Create<double>(inside ? source.Row(row)[left..] : edge) * down[row - top];
        }

        return Vector512.Dot(columns, Weights(x - Math.Floor(x)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Weights(double offset)
    {
        // On a pixel's centre the formula is 0/0, and its limit is that pixel alone.
        if (offset is < 1e-7 or > 1 - 1e-7)
        {
            return Vector512.Equals(Positions, Vector512.Create(Math.Round(offset))) & Vector512<double>.One;
        }

        var (sin, cos) = Math.SinCos(offset * Math.PI / 4);
        var distance = Vector512.Create(offset) - Positions;
        var weights = (sin * SignedCosines - cos * SignedSines) / (distance * distance);
        return weights / Vector512.Sum(weights);
    }
}
