using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>
/// The squares of an image on which compression is judged. One square alone can give any answer, so the median of many is taken,
/// drawn along a fixed low-discrepancy sequence that spreads them evenly and makes the result repeatable.
/// </summary>
public sealed class Fragments
{
    public const int Side = 128;

    private const int Wanted = 31;
    private const int Draws = 2000;
    private const double LeastDeviation = 2;

    private readonly List<PixelRect> _areas = [];
    private readonly List<double[]> _invariants = [];

    public Fragments(ByteImage image)
    {
        for (var i = 1; i <= Draws && _areas.Count < Wanted && Math.Min(image.Width, image.Height) >= Side; i++)
        {
            var x = (int)(i * 0.5698402910 % 1 * (image.Width - Side + 1));
            var y = (int)(i * 0.7548776662 % 1 * (image.Height - Side + 1));
            var area = new PixelRect(x, y, Side, Side);
            var fragment = image.Read(area);
            if (fragment.IsValid(fragment.Bounds) && Deviation(fragment) >= LeastDeviation)
            {
                _areas.Add(area);
                _invariants.Add(HuInvariants.Logarithms(fragment));
            }
        }
    }

    public IReadOnlyList<PixelRect> Areas => _areas;

    /// <summary>Each invariant's median movement over the fragments, given a way to read them from an altered image.</summary>
    public double[] Deviations(Func<PixelRect, Picture> readAltered)
    {
        var after = _areas.Select(area => HuInvariants.Logarithms(readAltered(area)));
        var each = _invariants.Zip(after, HuInvariants.Deviations).ToList();
        return [.. Enumerable.Range(0, HuInvariants.Count).Select(i => Median([.. each.Select(moved => moved[i]).Order()]))];
    }

    private static double Median(double[] sorted) => (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;

    private static double Deviation(Picture fragment)
    {
        ValidSum values = default, squares = default;
        var row = Lanes.NewRow(Side);
        for (var y = 0; y < Side; y++)
        {
            fragment.ReadLuma(y, row, nodata: 0);
            for (var x = 0; x < Side; x += Lanes.Count)
            {
                values.Add(row.At(x));
                squares.Add(row.At(x) * row.At(x));
            }
        }

        return Math.Sqrt(Math.Abs(squares.Sum / squares.Count - Math.Pow(values.Sum / values.Count, 2)));
    }
}
