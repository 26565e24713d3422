using System.Text.RegularExpressions;
using Catalog.Cli.Assess;
using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Bench.Concentration;

/// <summary>A real mask, read as <c>catalog assess</c> reads it.</summary>
/// <param name="Scene">Masks of one day share their weather, and count as one scene.</param>
internal sealed partial record StudyMask(string Name, string Scene, RunMask Mask, RasterGrid Grid)
{
    private const int LeastSidePixels = 500;

    /// <summary>Three of the largest plots.</summary>
    private const double LeastSideMetres = 15_000;

    /// <summary>A quarter of the smallest plot.</summary>
    private const double MostPixelMetres = 125;

    /// <summary>AIR-CD's masks are of Gaofen-2, and have no georeferencing.</summary>
    private const double AirCdPixelMetres = 4;

    public (double Width, double Height) Pixel => GroundScale.Of(Grid)?.PixelAt(Grid.Height / 2.0) ?? (0, 0);

    /// <summary>These were gathered for their strewn cloud, where K should do best.</summary>
    public bool IsStrewn => Name.StartsWith("strewn/", StringComparison.Ordinal);

    /// <summary>No provider's mask is this coarse. Some such copies were compressed with loss, which invents specks.</summary>
    public bool IsReduced => Pixel.Height > 60;

    public double ShorterSideMetres => Math.Min(Grid.Width * Pixel.Width, Grid.Height * Pixel.Height);

    public static IEnumerable<StudyMask> AllLarge(string shared)
    {
        var providers = File.ReadLines(Path.Combine(shared, "data", "expected.tsv")).Skip(1)
            .Select(line => line.Split('\t'))
            .Select(row => Read(Path.Combine(shared, "data", row[0]), format: row[1]));
        var strewn = Directory.GetFiles(Path.Combine(shared, "samples", "strewn"))
            .Order(StringComparer.Ordinal)
            .Select(path => Read(path, "binary"));
        return providers.Concat(strewn)
            .Where(mask => Math.Min(mask.Grid.Width, mask.Grid.Height) >= LeastSidePixels)
            .Where(mask => mask.ShorterSideMetres >= LeastSideMetres && mask.Pixel.Width <= MostPixelMetres);
    }

    private static StudyMask Read(string path, string format)
    {
        // Sentinel-2's metadata gives the imaged area of the masks that mark no fill.
        var folder = Path.GetDirectoryName(path)!;
        string[] metadata = [.. Directory.GetFiles(folder, "*MTD_*.xml").Order(StringComparer.Ordinal)];
        var result = new Assessor(format, band: null, metadata, CloudSettings.Default, hasImage: true).Masks([path]).Single();
        if (result is not { Clouds.Mask: var mask, Grid: { } grid })
        {
            throw new InvalidOperationException($"{path}: {result.Error}");
        }

        var name = $"{Path.GetFileName(folder)}/{Path.GetFileName(path)}";
        var scene = Day().Match(name) is { Success: true } day ? day.Value : name;
        return new(name, scene, mask, name.Contains("/aircd_") ? grid with { PixelMetres = AirCdPixelMetres } : grid);
    }

    [GeneratedRegex(@"(?<=_)20\d{6}(?=[_T])")]
    private static partial Regex Day();
}
