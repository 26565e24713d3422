using System.Diagnostics;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Masks;

namespace Catalog.Bench.Fields;

/// <summary>What the tiles of every real, georeferenced mask take to store and to make.</summary>
internal static class TileSizes
{
    public static void Print(string shared)
    {
        var masks = File.ReadLines(Path.Combine(shared, "data", "expected.tsv")).Skip(1)
            .Select(line => line.Split('\t'))
            .Where(row => row[1] != "sentinel2-gml")
            .Select(row => Measure(Path.Combine(shared, "data", row[0]), format: row[1]))
            .Where(mask => mask.Stored > 0)
            .ToList();
        var (source, stored) = (masks.Sum(mask => mask.Source), masks.Sum(mask => mask.Stored));
        Console.WriteLine(
            $"Tiles of {masks.Count} real masks: {stored / 1e6:F2} MB, {100.0 * stored / source:F0}% of their files' "
            + $"{source / 1e6:F1} MB (target: at most 100%). "
            + $"The worst is {masks.Max(mask => 100.0 * mask.Stored / mask.Source):F0}%.");
        Console.WriteLine(
            $"Making them takes {masks.Sum(mask => mask.Tiling):F0} ms in all, and {masks.Max(mask => mask.Tiling):F0} ms at "
            + $"most; reading the masks takes {masks.Sum(mask => mask.Reading):F0} ms.\n");
    }

    private static (long Source, long Stored, double Reading, double Tiling) Measure(string path, string format)
    {
        var clock = Stopwatch.StartNew();
        var decoded = MaskReader.Read(path, Path.GetFileName(path), format);
        var reading = clock.Elapsed;
        var tiles = StoredMask.From(decoded.Mask, decoded.Grid);
        var tiling = clock.Elapsed - reading;
        var stored = tiles.Directory.Length + tiles.Tiles.Length;
        return (new FileInfo(path).Length, stored, reading.TotalMilliseconds, tiling.TotalMilliseconds);
    }
}
