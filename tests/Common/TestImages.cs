using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Testing;

/// <summary>Synthetic images. A and B are the pair that the worked figures of the image metrics are given for.</summary>
internal static class TestImages
{
    public const int Side = 256;

    public static int A(int x, int y) => 40 + (x * x + 2 * y * y) / 256 % 160 + x * y % 7;

    public static int B(int x, int y) => A(x, y) / 16 * 16 + 8;

    public static int Inverse(int x, int y) => 255 - A(x, y);

    /// <summary>A negative level is nodata.</summary>
    public static Picture Draw(int width, int height, params Func<int, int, int>[] bands)
    {
        var picture = new Picture(width, height, bands.Length);
        for (var i = 0; i < width * height; i++)
        {
            var (x, y) = (i % width, i / width);
            picture.Alpha(y)[x] = bands[0](x, y) < 0 ? (byte)0 : Picture.Opaque;
            for (var band = 0; band < bands.Length; band++)
            {
                picture.Row(y, band)[x] = (byte)Math.Max(bands[band](x, y), 0);
            }
        }

        return picture;
    }

    public static Picture Draw(params Func<int, int, int>[] bands) => Draw(Side, Side, bands);

    /// <summary>A negative level is nodata.</summary>
    public static SampleArray Samples(Func<int, int, int> level, int width = Side, int height = Side, double peak = 255) =>
        new(width, height, peak, Pixels(width, height, (x, y) => level(x, y) is >= 0 and var value ? value : float.NaN));

    public static T[] Pixels<T>(int width, int height, Func<int, int, T> value) =>
        [.. Enumerable.Range(0, width * height).Select(i => value(i % width, i / width))];
}
