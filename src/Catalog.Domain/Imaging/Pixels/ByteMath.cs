using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>Sums over rows of 8-bit levels. A mask is an alpha row: 0 or 255.</summary>
internal static class ByteMath
{
    /// <summary>The sum of absolute differences of two short rows, whose length is a multiple of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Distance(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b)
    {
        var sum = 0;
        for (var x = 0; x < a.Length; x += 8)
        {
            Vector128<byte> left = Eight(a[x..]), right = Eight(b[x..]);
            sum += Vector128.Sum(Vector128.WidenLower(Vector128.Max(left, right) - Vector128.Min(left, right)));
        }

        return sum;
    }

    /// <summary>The sum of absolute differences where both masks are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Distance(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, ReadOnlySpan<byte> maskA, ReadOnlySpan<byte> maskB)
    {
        var sums = Vector<uint>.Zero;
        var x = 0;
        for (; x <= a.Length - Vector<byte>.Count; x += Vector<byte>.Count)
        {
            Vector<byte> left = new(a[x..]), right = new(b[x..]);
            var both = new Vector<byte>(maskA[x..]) & new Vector<byte>(maskB[x..]);
            var difference = (Vector.Max(left, right) - Vector.Min(left, right)) & both;
            var pairs = Vector.WidenLower(difference) + Vector.WidenUpper(difference);
            sums += Vector.WidenLower(pairs) + Vector.WidenUpper(pairs);
        }

        long sum = Vector.Sum(sums);
        for (; x < a.Length; x++)
        {
            sum += Math.Abs(a[x] - b[x]) & maskA[x] & maskB[x];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SumOfEight(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> mask) =>
        Vector128.Sum(Vector128.WidenLower(Eight(levels) & Eight(mask)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Eight(ReadOnlySpan<byte> levels) =>
        Vector128.CreateScalar(MemoryMarshal.Read<ulong>(levels)).AsByte();
}
