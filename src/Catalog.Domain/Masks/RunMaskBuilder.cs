using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Catalog.Domain.Masks;

/// <summary>Collects a <see cref="RunMask"/> from top to bottom, in whole rows of pixels or run by run.</summary>
public sealed class RunMaskBuilder
{
    private const int LargestChunk = 1 << 15;

    private readonly List<ArraySegment<Run>> _rows = [];
    private readonly long[] _pixelsByClass = new long[(int)PixelClass.Snow + 1];

    // Rows are packed into chunks, so that growing never copies more than the row in hand.
    private Run[] _chunk = new Run[256];
    private int _rowStart;
    private int _next;
    private int _x;
    private int _runCount;

    public RunMaskBuilder(int width)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(width, 1 << 27);
        Width = width;
    }

    public int Width { get; }

    public void AddRow(ReadOnlySpan<PixelClass> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, Width);
        var bytes = MemoryMarshal.AsBytes(pixels);
        for (var x = 0; x < bytes.Length;)
        {
            var length = bytes[x..].IndexOfAnyExcept(bytes[x]);
            var end = length < 0 ? bytes.Length : x + length;
            Extend(end, pixels[x]);
            x = end;
        }
    }

    /// <summary>
    /// Continues the current row with one class, up to but not including column <paramref name="end"/>.
    /// Reaching the width starts the next row. An end that is not past the last one adds nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Extend(int end, PixelClass pixelClass)
    {
        if (end <= _x)
        {
            return;
        }

        if (_next > _rowStart && _chunk[_next - 1].Class == pixelClass)
        {
            _chunk[_next - 1] = new Run(_chunk[_next - 1].Start, end, pixelClass);
        }
        else
        {
            if (_next == _chunk.Length)
            {
                MoveRowToNewChunk();
            }

            _chunk[_next++] = new Run(_x, end, pixelClass);
        }

        _pixelsByClass[(int)pixelClass] += end - _x;
        _x = end;
        if (end >= Width)
        {
            EndRow();
        }
    }

    public RunMask Build() => _x == 0
        ? new RunMask(Width, [.. _rows], [.. _pixelsByClass], _runCount)
        : throw new InvalidOperationException("The last row is not complete.");

    private void EndRow()
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_x, Width);
        _rows.Add(new ArraySegment<Run>(_chunk, _rowStart, _next - _rowStart));
        _runCount += _next - _rowStart;
        RunMask.RefuseTooManyRuns(_runCount);
        (_rowStart, _x) = (_next, 0);
    }

    private void MoveRowToNewChunk()
    {
        var row = _chunk.AsSpan(_rowStart);
        _chunk = GC.AllocateUninitializedArray<Run>(Math.Max(Math.Min(2 * _chunk.Length, LargestChunk), 4 * row.Length));
        row.CopyTo(_chunk);
        (_rowStart, _next) = (0, row.Length);
    }
}
