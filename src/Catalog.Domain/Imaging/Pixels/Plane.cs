namespace Catalog.Domain.Imaging.Pixels;

/// <summary>One band of real numbers in memory.</summary>
public sealed class Plane(int width, int height)
{
    public int Width { get; } = width;

    public int Height { get; } = height;

    public double[] Values { get; } = new double[width * height];

    public static Plane LumaOf(Picture picture, double nodata)
    {
        var plane = new Plane(picture.Width, picture.Height);
        for (var y = 0; y < plane.Height; y++)
        {
            picture.ReadLuma(y, plane.Row(y), nodata);
        }

        return plane;
    }

    public Span<double> Row(int y) => Values.AsSpan(y * Width, Width);

    public Moments Moments()
    {
        var moments = new Moments(Width, Height);
        var row = Lanes.NewRow(Width);
        for (var y = 0; y < Height; y++)
        {
            Row(y).CopyTo(row);
            moments.Add(y, row);
        }

        return moments;
    }

    /// <summary>The plane as an 8-bit image, less <paramref name="rim"/> pixels on every side.</summary>
    public SampleArray Inner(int rim)
    {
        int width = Math.Max(Width - 2 * rim, 0), height = Math.Max(Height - 2 * rim, 0);
        var samples = new float[width * height];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = (float)Values[(i / width + rim) * Width + i % width + rim];
        }

        return new(width, height, byte.MaxValue, samples);
    }
}
