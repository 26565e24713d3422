using System.Numerics;
using System.Runtime.CompilerServices;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// Rows of doubles in which NaN stands for nodata. NaN spreads through any arithmetic that touches it, so a window over nodata
/// drops out when results are summed. Rows end in spare NaNs, so vector loops need no scalar tail either.
/// </summary>
internal static class Lanes
{
    /// <summary>Room for the widest filter to start at any column of a row and run four vectors ahead.</summary>
    private const int Spare = 64;

    public static int Count => Vector<double>.Count;

    public static double[] NewRow(int width)
    {
        var row = GC.AllocateUninitializedArray<double>(width + Spare);
        Array.Fill(row, double.NaN);
        return row;
    }

    public static double[][] NewRows(int count, int width) => [.. Enumerable.Range(0, count).Select(_ => NewRow(width))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(this double[] row, int x) => new(row, x);
}

/// <summary>The sum and count of the numbers among some vectors, leaving out NaN.</summary>
internal struct ValidSum
{
    private Vector<double> _sum;
    private Vector<long> _negatedCount;

    public readonly double Sum => Vector.Sum(_sum);

    public readonly long Count => -Vector.Sum(_negatedCount);

    public readonly double? Mean => Count > 0 ? Sum / Count : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector<double> values)
    {
        var valid = Vector.Equals(values, values);
        _sum += values & Vector.AsVectorDouble(valid);
        _negatedCount += valid;
    }
}
