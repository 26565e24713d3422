using System.CommandLine;
using Catalog.Domain;

namespace Catalog.Bench.Masks;

internal static class MasksBench
{
    public static Command Create()
    {
        var app = new Option<string>("--app")
        {
            Description = "The program to time, as ./catalog builds it.",
            DefaultValueFactory = _ => "artifacts/app/Catalog.Cli.dll",
        };
        var runs = new Option<int>("--runs") { Description = "Keep the best of this many.", DefaultValueFactory = _ => 3 };
        var side = new Option<int>("--side") { Description = "Of the large synthetic mask.", DefaultValueFactory = _ => 10_980 };
        var command = new Command("masks", "catalog assess against Python; its memory and scaling.") { app, runs, side };
        command.SetAction(line => Run(line.GetValue(app)!, line.GetValue(runs), line.GetValue(side)));
        return command;
    }

    private static void Run(string app, int runs, int side)
    {
        if (!File.Exists(app))
        {
            throw new InputException("--app", $"There is no {app}. Run ./catalog --version to build it.");
        }

        var folder = Directory.CreateTempSubdirectory("catalog-bench-");
        try
        {
            var stopwatch = new MaskStopwatch(app, runs);
            if (Environment.GetEnvironmentVariable("CATALOG_SHARED") is { Length: > 0 } shared)
            {
                RealMasks.Compare(stopwatch, shared, folder.FullName);
            }
            else
            {
                Console.WriteLine("CATALOG_SHARED is not set, so there are no real masks and no baseline.");
            }

            SyntheticMasks.Scale(stopwatch, side, folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
