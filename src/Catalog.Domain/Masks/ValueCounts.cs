namespace Catalog.Domain.Masks;

/// <summary>How many pixels of a mask hold each raw value: the evidence for or against a format.</summary>
public sealed class ValueCounts
{
    private readonly long[] _pixels;

    /// <summary>Adds up what several scanners of one raster have seen.</summary>
    public ValueCounts(IReadOnlyList<RunScanner> scanners)
    {
        _pixels = new long[scanners[0].PixelsByValue.Length];
        foreach (var scanner in scanners)
        {
            var counts = scanner.PixelsByValue;
            for (var value = 0; value < counts.Length; value++)
            {
                _pixels[value] += counts[value];
            }
        }

        for (var value = 0; value < _pixels.Length; value++)
        {
            if (_pixels[value] > 0 && value != ClassTable.Missing)
            {
                Present.Add(value);
            }
        }
    }

    /// <summary>The values that occur, in rising order.</summary>
    internal List<int> Present { get; } = [];

    internal long this[int value] => value < _pixels.Length ? _pixels[value] : 0;
}
