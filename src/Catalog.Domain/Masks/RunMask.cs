namespace Catalog.Domain.Masks;

/// <summary>
/// A classified mask as run lengths. Clouds are large next to pixels, so this is 50 to 1,000 times smaller than the raster,
/// and everything computed from it is that much less work. Immutable.
/// </summary>
public sealed class RunMask
{
    /// <summary>The most runs a mask may have: 200 MB of them, and over ten times what the busiest real masks need.</summary>
    public const int MaxRuns = 25_000_000;

    private readonly ArraySegment<Run>[] _rows;
    private readonly long[] _pixelsByClass;

    internal RunMask(int width, ArraySegment<Run>[] rows, long[] pixelsByClass, int runCount)
    {
        Width = width;
        RunCount = runCount;
        _rows = rows;
        _pixelsByClass = pixelsByClass;
    }

    public int Width { get; }

    public int Height => _rows.Length;

    public int RunCount { get; }

    /// <summary>The number of pixels that are not fill.</summary>
    public long ValidPixels => ((long)Width * Height) - Count(PixelClass.Fill);

    public PixelClass this[int x, int y] => Row(y)[IndexOfRunAt(Row(y), x)].Class;

    /// <summary>Builds a mask pixel by pixel, from <paramref name="classAt"/>(x, y).</summary>
    public static RunMask Create(int width, int height, Func<int, int, PixelClass> classAt)
    {
        var builder = new RunMaskBuilder(width);
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
            {
                builder.Extend(x + 1, classAt(x, y));
            }
        }

        return builder.Build();
    }

    /// <summary>Joins masks of one width, top to bottom, without copying their runs.</summary>
    public static RunMask Stack(IReadOnlyList<RunMask> parts)
    {
        var rows = new List<ArraySegment<Run>>();
        var pixels = new long[parts[0]._pixelsByClass.Length];
        var runCount = 0;
        foreach (var part in parts)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(part.Width, parts[0].Width);
            rows.AddRange(part._rows);
            runCount += part.RunCount;
            RefuseTooManyRuns(runCount);
            for (var i = 0; i < pixels.Length; i++)
            {
                pixels[i] += part._pixelsByClass[i];
            }
        }

        return new RunMask(parts[0].Width, [.. rows], pixels, runCount);
    }

    /// <summary>Finds the run of a row that holds column <paramref name="x"/>, by binary search.</summary>
    public static int IndexOfRunAt(ReadOnlySpan<Run> row, int x)
    {
        var (low, high) = (0, row.Length - 1);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = row[middle].End <= x ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public static void RefuseTooManyRuns(long runCount)
    {
        if (runCount > MaxRuns)
        {
            throw new InputException(
                "mask",
                $"The mask changes class more than {MaxRuns:N0} times along its rows, which is the limit. "
                + "It looks like noise or an image, not a cloud mask.");
        }
    }

    /// <summary>
    /// The runs of a row, left to right. They cover the whole row, fill included, and neighbours differ in class.
    /// </summary>
    public ReadOnlySpan<Run> Row(int y) => _rows[y];

    /// <summary>This mask with fill wherever another of the same size has it.</summary>
    internal RunMask WithFillOf(RunMask other)
    {
        var builder = new RunMaskBuilder(Width);
        for (var y = 0; y < Height; y++)
        {
            var row = Row(y);
            foreach (var stretch in other.Row(y))
            {
                for (var i = IndexOfRunAt(row, stretch.Start); i < row.Length && row[i].Start < stretch.End; i++)
                {
                    var pixelClass = stretch.Class == PixelClass.Fill ? PixelClass.Fill : row[i].Class;
                    builder.Extend(Math.Min(row[i].End, stretch.End), pixelClass);
                }
            }
        }

        return builder.Build();
    }

    /// <summary>The number of pixels of one class.</summary>
    public long Count(PixelClass pixelClass) => _pixelsByClass[(int)pixelClass];
}
