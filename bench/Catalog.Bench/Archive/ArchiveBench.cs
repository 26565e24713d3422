using System.CommandLine;
using Catalog.Domain;

namespace Catalog.Bench.Archive;

internal static class ArchiveBench
{
    private static readonly Option<string> App = new("--app")
    {
        Description = "The program that runs the workers and assess, as ./catalog builds it.",
        DefaultValueFactory = _ => "artifacts/app/Catalog.Cli.dll",
        Recursive = true,
    };

    private static readonly Option<int> Scenes = new("--scenes") { DefaultValueFactory = _ => 104_000 };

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
        pipeline.SetAction(
            line => RunAsync(line, archive => new FullSizeScenes(archive, line.GetRequiredValue(Masks)).RunAsync()));
        return new("archive", "Workers on an archive.") { App, reprocess, pipeline };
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
