namespace Catalog.Domain.Imaging.Pixels;

/// <summary>One band of real numbers in memory.</summary>
/// <param name="memory">Where to keep the values, row after row, if not in a new array. It may be longer.</param>
public sealed class Plane(int width, int height, double[]? memory = null)
{
    public int Width { get; } = width;

    public int Height { get; } = height;

    public double[] Values { get; } = memory ?? new double[width * height];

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

    /// <summary>A view of the plane as an 8-bit image, less <paramref name="rim"/> pixels on every side.</summary>
    public SampleImage Inner(int rim) => new InnerView(this, rim);

    private sealed class InnerView(Plane plane, int rim)
        : SampleImage(plane.Width - 2 * rim, plane.Height - 2 * rim, bands: 1, byte.MaxValue)
    {
        private readonly float[] _row = new float[plane.Width - 2 * rim];

        public override ReadOnlySpan<float> Row(int y, int band)
        {
            var values = plane.Row(y + rim)[rim..];
            for (var x = 0; x < _row.Length; x++)
            {
                _row[x] = (float)values[x];
            }

            return _row;
        }
    }
}
