using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>
/// Moments of luma up to the third order, about the centre of mass. Each band's columns are summed over a block of rows in
/// 32-bit integers, which is exact and takes twice the lanes of doubles; only those sums go on in floating point.
/// </summary>
internal sealed class CentralMoments
{
    private const int Orders = 4;

    /// <summary>Few enough that levels times the cube of their distance from the middle row sum within 32 bits.</summary>
    private const int BlockRows = 128;

    private readonly ByteImage _image;
    private readonly Vector<byte>[] _above, _below;

    /// <summary>For each vector of columns in turn, the sums of level times y to the powers 0 to 3.</summary>
    private readonly Vector<int>[] _columns;

    /// <summary>About the centre of the image, which keeps the terms small.</summary>
    private readonly double[,] _raw = new double[Orders, Orders];

    public CentralMoments(ByteImage image)
    {
        _image = image;
        var vectors = (image.Width + Vector<byte>.Count - 1) / Vector<byte>.Count;
        (_above, _below, _columns) =
            (new Vector<byte>[vectors], new Vector<byte>[vectors], new Vector<int>[vectors * 4 * Orders]);
        double[] weights = image.Bands == 1 ? [1] : [Luma.Of(1, 0, 0), Luma.Of(0, 1, 0), Luma.Of(0, 0, 1)];
        Picture? block = null;
        for (var top = 0; top < image.Height; top += BlockRows)
        {
            block = image.Read(new(0, top, image.Width, Math.Min(BlockRows, image.Height - top)), block);
            for (var band = 0; band < image.Bands; band++)
            {
                var middle = block.Height / 2;
                for (var y = 0; y <= middle; y++)
                {
                    ReadValid(block, middle - y, band, _above);
                    ReadValid(block, y > 0 ? middle + y : block.Height, band, _below);
                    AddRows(y);
                }

                AddColumns(weights[band], top + middle - (image.Height - 1) / 2.0);
            }
        }
    }

    public double Mass => _raw[0, 0];

    public double this[int p, int q] => Shifted(_raw, p, q, -_raw[1, 0] / Mass, -_raw[0, 1] / Mass);

    /// <summary>A moment with dx and dy added to every coordinate, by the binomial theorem.</summary>
    private static double Shifted(double[,] moments, int p, int q, double dx, double dy)
    {
        double sum = 0;
        for (var i = 0; i <= p; i++)
        {
            for (var j = 0; j <= q; j++)
            {
                sum += Choose(p, i) * Choose(q, j) * Math.Pow(dx, p - i) * Math.Pow(dy, q - j) * moments[i, j];
            }
        }

        return sum;
    }

    private static int Choose(int n, int k) => k == 0 ? 1 : Choose(n - 1, k - 1) * n / k;

    /// <summary>A row as whole vectors, with zero for nodata and for what lies outside the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadValid(Picture block, int y, int band, Span<Vector<byte>> target)
    {
        var levels = MemoryMarshal.AsBytes(target);
        if (y >= block.Height)
        {
            levels.Clear();
            return;
        }

        block.Row(y, band).CopyTo(levels);
        var alpha = block.Alpha(y);
        for (var x = alpha.IndexOf((byte)0); x >= 0 && x < alpha.Length; x++)
        {
            levels[x] &= alpha[x];
        }
    }

    /// <summary>Adds the rows at y and -y together: even powers take their sum, and odd powers their difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(int y)
    {
        for (var i = 0; i < _above.Length; i++)
        {
            var sums = _columns.AsSpan(i * 4 * Orders, 4 * Orders);
            Add(Vector.WidenLower(_above[i]), Vector.WidenLower(_below[i]), y, sums);
            Add(Vector.WidenUpper(_above[i]), Vector.WidenUpper(_below[i]), y, sums[(2 * Orders)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector<ushort> above, Vector<ushort> below, int y, Span<Vector<int>> sums)
    {
        Vector<short> sum = Vector.AsVectorInt16(below + above), difference = Vector.AsVectorInt16(below - above);
        Add(Vector.WidenLower(sum), Vector.WidenLower(difference), y, sums);
        Add(Vector.WidenUpper(sum), Vector.WidenUpper(difference), y, sums[Orders..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector<int> sum, Vector<int> difference, int y, Span<Vector<int>> sums)
    {
        sums[0] += sum;
        sums[1] += difference * y;
        sums[2] += sum * (y * y);
        sums[3] += difference * (y * y * y);
    }

    /// <summary>Adds the column sums to the moments, and clears them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddColumns(double weight, double middleRow)
    {
        var block = new double[Orders, Orders];
        for (var q = 0; q < Orders; q++)
        {
            var x = Vector<double>.Indices - new Vector<double>((_image.Width - 1) / 2.0);
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            for (var half = 0; half < 2 * _columns.Length / Orders; half++, x += new Vector<double>(Lanes.Count))
            {
                var sums = _columns[half / 2 * Orders + q];
                var term = Vector.ConvertToDouble(half % 2 == 0 ? Vector.WidenLower(sums) : Vector.WidenUpper(sums));
                (s0, s1, s2, s3) = (s0 + term, s1 + term * x, s2 + term * x * x, s3 + term * x * x * x);
            }

            (block[0, q], block[1, q]) = (Vector.Sum(s0), Vector.Sum(s1));
            (block[2, q], block[3, q]) = (Vector.Sum(s2), Vector.Sum(s3));
            for (var p = 0; p + q < Orders; p++)
            {
                _raw[p, q] += weight * Shifted(block, p, q, 0, middleRow);
            }
        }

        Array.Clear(_columns);
    }
}
