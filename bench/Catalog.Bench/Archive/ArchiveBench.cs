using System.CommandLine;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Bench.Archive;

internal static class ArchiveBench
{
    /// <summary>A Sentinel-2 tile at 60 m.</summary>
    private const int SmallestSide = 1830;

    private static readonly string[] Rasters = [".tif", ".img", ".jp2"];

    private static readonly Option<string> App = new("--app")
    {
        Description = "The program that runs the workers and assess, as ./catalog builds it.",
        DefaultValueFactory = _ => "artifacts/app/Catalog.Cli.dll",
        Recursive = true,
    };

    private static readonly Option<int> Scenes = new("--scenes") { DefaultValueFactory = _ => 104_000 };

    private static readonly Option<int> Items = new("--items") { DefaultValueFactory = _ => 2_000_000 };

    private static readonly Option<string> Masks = new("--masks")
    {
        Description = "A folder of providers' masks, of which the full-size ones are taken.",
        DefaultValueFactory = _ => Path.Combine(Environment.GetEnvironmentVariable("CATALOG_SHARED") ?? "", "data", "masks"),
    };

    public static Command Create()
    {
        var reprocess = new Command("reprocess", "Rate, memory and size of an archive of small synthetic scenes.") { Scenes };
        reprocess.SetAction(line => RunAsync(line, archive => SmallScenes.ReprocessAsync(archive, line.GetValue(Scenes))));
        var pipeline = new Command("pipeline", "Full-size masks: against catalog assess, and two workers against one.") { Masks };
        pipeline.SetAction(line => RunAsync(line, archive => new FullSizeScenes(archive, MasksOf(line)).RunAsync()));
        var redo = new Command("redo", "Full-size masks: reprocessing and fetching against catalog assess, and disk.") { Masks };
        redo.SetAction(line => RunAsync(line, archive => new RedoneScenes(archive, MasksOf(line)).RunAsync()));
        var migrate = new Command("migrate", "The upgrade of a 1.0.0 database, and how long it blocks writes.") { Items };
        migrate.SetAction(line => UpgradedArchive.RunAsync(line.GetValue(Items)));
        return new("archive", "Workers on an archive.") { App, reprocess, pipeline, redo, migrate };
    }

    private static string[] MasksOf(ParseResult line) =>
        [.. Directory.GetFiles(line.GetRequiredValue(Masks), "*", SearchOption.AllDirectories).Where(IsFullSize).Order()];

    private static bool IsFullSize(string path)
    {
        if (!MaskFormats.IsMaskName(Path.GetFileName(path)) || !Rasters.Contains(Path.GetExtension(path).ToLowerInvariant()))
        {
            return false;
        }

        using var raster = Raster.Open(path, "mask");
        return raster.Width >= SmallestSide;
    }

    private static async Task RunAsync(ParseResult line, Func<ArchiveService, Task> bench)
    {
        var app = line.GetRequiredValue(App);
        if (!File.Exists(app))
        {
            throw new InputException("--app", $"There is no {app}. Run ./catalog --version to build it.");
        }

        await using var archive = new ArchiveService(app);
        await archive.StartAsync();
        await bench(archive);
    }
}
