using Catalog.Domain.Fields;

namespace Catalog.Domain.Tiles;

/// <summary>
/// Estimates where the pixels of a small square of a map tile lie on a mask. It projects three by three points and runs
/// parabolas through them, then projects four more to see how far off those are.
/// </summary>
internal sealed class TilePatch
{
    public const int Side = 32;

    private const int Nodes = 9;

    /// <summary>A parabola is furthest off near the checks, but not quite at them. This leaves room to spare.</summary>
    private const double SafetyFactor = 8;

    /// <summary>In mask pixels. It covers rounding where the parabolas are exact.</summary>
    private const double LeastDoubt = 1e-6;

    /// <summary>An error above this share of the patch's size means that the map is torn or folded in it.</summary>
    private const double LargestSmoothError = 0.01;

    /// <summary>The nodes in reading order, then the checks, as shares of the patch's side.</summary>
    private static readonly (double Across, double Down)[] Points =
    [
        (0, 0), (0.5, 0), (1, 0), (0, 0.5), (0.5, 0.5), (1, 0.5), (0, 1), (0.5, 1), (1, 1),
        (0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75),
    ];

    private readonly double[] _x;
    private readonly double[] _y;

    /// <param name="left">The patch's first column in the tile.</param>
    /// <param name="top">Its first row.</param>
    public TilePatch(MaskGrid grid, MapTile tile, int left, int top)
    {
        _x = Array.ConvertAll(Points, point => tile.LongitudeAt(left + (point.Across * (Side - 1))));
        _y = Array.ConvertAll(Points, point => tile.LatitudeAt(top + (point.Down * (Side - 1))));
        grid.ToPixels(_x, _y);

        var error = 0.0;
        for (var check = Nodes; check < Points.Length; check++)
        {
            var (across, down) = Points[check];
            var offset = double.Hypot(Along(_x, down).At(across) - _x[check], Along(_y, down).At(across) - _y[check]);
            error = Math.Max(error, offset);
        }

        // A point off the projection's map is NaN, which makes the error NaN and so fails this test too.
        var isSmooth = error <= LargestSmoothError * Math.Max(_x.Max() - _x.Min(), _y.Max() - _y.Min());
        Doubt = isSmooth ? (SafetyFactor * error) + LeastDoubt : double.PositiveInfinity;
    }

    /// <summary>How far an estimate may lie from the truth, in mask pixels.</summary>
    public double Doubt { get; }

    /// <summary>The estimated mask coordinates of the pixels in one of the patch's rows.</summary>
    public void Estimate(int row, Span<double> x, Span<double> y)
    {
        const double Step = 1.0 / (Side - 1);
        var (columns, rows) = (Along(_x, row * Step), Along(_y, row * Step));
        for (var i = 0; i < Side; i++)
        {
            x[i] = columns.At(i * Step);
            y[i] = rows.At(i * Step);
        }
    }

    private static Parabola Along(double[] nodes, double down) => Parabola.Through(
        Parabola.Through(nodes[0], nodes[3], nodes[6]).At(down),
        Parabola.Through(nodes[1], nodes[4], nodes[7]).At(down),
        Parabola.Through(nodes[2], nodes[5], nodes[8]).At(down));

    private readonly record struct Parabola(double Start, double Slope, double Bend)
    {
        /// <summary>Through values at 0, ½ and 1.</summary>
        public static Parabola Through(double start, double middle, double end) =>
            new(start, (4 * middle) - (3 * start) - end, 2 * (start + end - (2 * middle)));

        public double At(double share) => Start + (share * (Slope + (share * Bend)));
    }
}
