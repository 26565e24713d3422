using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>Edge acutance: how much fine detail lies on a picture's edges, as a whole and cell by cell.</summary>
/// <param name="Cells">
/// The acutance the picture would have if all of it were like each cell; NaN where nothing was measured.
/// </param>
public sealed record Acutance(double Value, Plane Cells)
{
    private const int Rim = 10;
    private const int CellSide = 40;
    private const double Divisor = 6750;

    /// <summary>Null when all of the picture is too near nodata, whose border would count as an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static Acutance? Of(Picture grey)
    {
        var cells = new Plane(Math.Max(grey.Width / CellSide, 1), Math.Max(grey.Height / CellSide, 1));
        var cellColumns = Enumerable.Range(0, grey.Width).Select(x => x * cells.Width / grey.Width).ToArray();
        var usable = FarFromNodata(grey);
        var areas = new int[cells.Values.Length];
        for (var y = 0; y < grey.Height; y++)
        {
            var first = FirstCell(y);
            for (var x = 0; x < grey.Width; x++)
            {
                areas[first + cellColumns[x]] += usable[y * grey.Width + x] ? 1 : 0;
            }
        }

        if (areas.Sum() == 0)
        {
            return null;
        }

        var bank = new GaborBank(grey);
        var sums = Array.ConvertAll(areas, _ => new double[GaborBank.Scales]);
        foreach (var (x, y) in Canny.Edges(grey))
        {
            if (usable[y * grey.Width + x])
            {
                bank.AddResponses(x, y, sums[FirstCell(y) + cellColumns[x]]);
            }
        }

        for (var cell = 0; cell < areas.Length; cell++)
        {
            cells.Values[cell] = areas[cell] > 0 ? Index(sums[cell], areas[cell]) : double.NaN;
        }

        return new(
            Index(Enumerable.Range(0, GaborBank.Scales).Select(scale => sums.Sum(cell => cell[scale])), areas.Sum()), cells);

        int FirstCell(int y) => y * cells.Height / grey.Height * cells.Width;

        double Index(IEnumerable<double> byScale, int area) =>
            Math.Exp(byScale.Average(Math.Log)) / Divisor * (grey.Width - 2 * Rim) * (grey.Height - 2 * Rim) / area;
    }

    /// <summary>The pixels inside the rim whose widest kernel touches no nodata.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[] FarFromNodata(Picture grey)
    {
        const int reach = GaborBank.Reach;
        var usable = new bool[grey.Width * grey.Height];

        // For each column, the first row that no nodata seen so far reaches.
        var clearFrom = new int[grey.Width];
        for (var y = 0; y < grey.Height - Rim + reach; y++)
        {
            var alpha = y < grey.Height ? grey.Alpha(y) : [];
            for (var (x, marked) = (alpha.IndexOf((byte)0), 0); x >= 0 && x < alpha.Length; x++)
            {
                if (alpha[x] == 0)
                {
                    var from = Math.Max(x - reach, marked);
                    marked = Math.Min(x + reach + 1, grey.Width);
                    clearFrom.AsSpan(from..marked).Fill(y + reach + 1);
                }
            }

            var row = y - reach;
            for (var x = Rim; row >= Rim && x < grey.Width - Rim; x++)
            {
                usable[row * grey.Width + x] = row >= clearFrom[x];
            }
        }

        return usable;
    }
}
