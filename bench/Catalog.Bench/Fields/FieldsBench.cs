using System.CommandLine;
using Catalog.Bench.Search;
using Catalog.Domain;

namespace Catalog.Bench.Fields;

internal static class FieldsBench
{
    public static Command Create()
    {
        var scenes = new Option<int>("--scenes") { Description = "Full-size scenes to load.", DefaultValueFactory = _ => 150 };
        var fields = new Option<int>("--fields") { Description = "Fields in the set.", DefaultValueFactory = _ => 1000 };
        var command = new Command("fields", "Field searches over HTTP against rasterio, and the size of stored tiles.")
        {
            scenes,
            fields,
        };
        command.SetAction((arguments, _) => RunAsync(arguments.GetValue(scenes), arguments.GetValue(fields)));
        return command;
    }

    private static async Task RunAsync(int scenes, int fields)
    {
        var shared = Environment.GetEnvironmentVariable("CATALOG_SHARED")
            ?? throw new InputException("CATALOG_SHARED", "Set CATALOG_SHARED to the folder of real masks.");
        TileSizes.Print(shared);

        using var district = new SyntheticDistrict(shared, scenes, fields);
        await using var catalog = await RunningCatalog.StartAsync();
        await district.LoadAsync(catalog.Client);
        await new FieldTimings(catalog.Client, district).PrintAsync();
    }
}
