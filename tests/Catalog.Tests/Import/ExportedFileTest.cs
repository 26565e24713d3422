using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

/// <summary>Makes rasters as other tools leave them: 100 pixels of 20 m a side, whose top fifth is cloud.</summary>
public abstract class ExportedFileTest : ImportTest
{
    protected const string Landsat = "LC09_L2SP_190027_20230501_20230503_02_T1";
    protected const int North = 5_100_000, South = 5_060_000;

    /// <param name="fill">Takes the right half, if given.</param>
    protected static T[] Sky<T>(T clear, T cloud, T? fill = null)
        where T : struct =>
        [.. Enumerable.Range(0, 100 * 100).Select(index => (index % 100 >= 50 ? fill : null) ?? (index < 2000 ? cloud : clear))];

    protected static string? Property(JsonNode item, string name) => item["properties"]![name]?.ToString();

    protected string Raster<T>(string name, T[] pixels, int top = North, string driver = "GTiff", double? noData = null)
        where T : unmanaged
    {
        RasterWriter.Write(PathOf(name), GridAt(top), [pixels], driver, noData: noData);
        return PathOf(name);
    }

    protected string Stack<T>(string name, T[][] bands, params string[] names)
        where T : unmanaged
    {
        RasterWriter.Write(PathOf(name), GridAt(North), bands, names: names.Length > 0 ? names : null);
        return PathOf(name);
    }

    /// <summary>A raster with no place of its own, beside a world file and a .prj whose names are in capitals.</summary>
    protected string[] WithWorldFile(string name, byte[][] bands, int top = North)
    {
        var isPng = name.EndsWith(".png", StringComparison.Ordinal);
        RasterWriter.Write(PathOf(name), new RasterGrid(100, 100), bands, isPng ? "PNG" : "GTiff");
        var stem = Path.Combine(Path.GetDirectoryName(name)!, Path.GetFileNameWithoutExtension(name).ToUpperInvariant());
        return
        [
            PathOf(name),
            Write(stem + (isPng ? ".PGW" : ".Tfw"), $"20\n0\n0\n-20\n500010\n{top - 10}\n"),
            Write($"{stem}.prj", Crs.WktOf(32633)),
        ];
    }

    protected async Task<JsonNode> OnlySceneAsync(string? source = null, params string[] options)
    {
        await ImportAsync(source ?? Source, ["--wait", .. options]);
        return Assert.Single(await ScenesAsync()).Value;
    }

    /// <summary>The clear share of a square of 200 m with this north-west corner, in each look at it.</summary>
    protected async Task<List<double>> ClearSharesAsync(int left, int top)
    {
        var corners = new[] { (0, 0), (0, -200), (200, -200), (200, 0), (0, 0) }
            .Select(step => Utm.ToGeographic(new(left + step.Item1, top + step.Item2), 32633))
            .Select(point => new[] { point.X, point.Y });
        var intersects = new { type = "Polygon", coordinates = new[] { corners } };
        var request = new { collections = new[] { Collection }, intersects, aoi_covered_min = 1 };
        var page = await Client.PostAsJsonAsync("search", request).JsonAsync();
        return [.. page["features"]!.AsArray().Select(item => (double)item!["properties"]!["aoi:clear_percent"]!)];
    }

    private static RasterGrid GridAt(int top) => Crs.Grid(32633, 100, 100, GeoTransform.NorthUp(500_000, top, 20));
}
