using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure;

namespace Catalog.Cli.Demo;

/// <summary>Sends the synthetic season to a running service, as any client would. What is there already is left alone.</summary>
internal static class DemoLoader
{
    private const string Collection = "demo";
    private const string FieldSet = "demo-farm";

    public static async Task LoadAsync(ServiceClient service, CancellationToken cancellation)
    {
        var stored = await service.GetAsync($"search?collections={Collection}&fields=id&limit=1000", cancellation);
        var ids = stored["features"]!.AsArray().Select(item => item.StringAt("id")).ToHashSet();
        var missing = Enumerable.Range(0, DemoSeason.SceneCount).Where(index => !ids.Contains(DemoSeason.IdOf(index))).ToList();
        if (missing.Count > 0)
        {
            Console.WriteLine($"Generating and measuring {missing.Count} synthetic scenes...");
            await UploadAsync(service, missing, cancellation);
        }

        const string Unmeasured = "quality:status = 'pending' AND quality:cloud_percent IS NULL";
        await service.WaitUntilAsync(async () => !await AnyAsync(service, Unmeasured, cancellation), cancellation);
        Console.WriteLine($"The demo is ready: the collection '{Collection}' and the field set '{FieldSet}'.");
        if (await AnyAsync(service, "quality:status = 'pending'", cancellation))
        {
            Console.WriteLine("P and K are in. Thumbnails and image metrics follow over the next minute or so.");
        }
    }

    private static async Task<bool> AnyAsync(ServiceClient service, string filter, CancellationToken cancellation)
    {
        var search = $"search?collections={Collection}&limit=1&count=false&filter={Uri.EscapeDataString(filter)}";
        return (await service.GetAsync(search, cancellation))["features"]!.AsArray().Count > 0;
    }

    private static async Task UploadAsync(ServiceClient service, List<int> scenes, CancellationToken cancellation)
    {
        var season = new DemoSeason();
        await CreateAsync(service, "collections", Describe(), cancellation);
        await CreateAsync(service, $"fields/{FieldSet}", season.Fields(), cancellation);
        using var folder = new ScratchFolder();
        await Parallel.ForEachAsync(scenes, cancellation, async (index, token) =>
        {
            var scene = season.WriteScene(index, folder.Path);
            using var form = new MultipartFormDataContent
            {
                { new StreamContent(File.OpenRead(scene.MaskPath)), "mask", Path.GetFileName(scene.MaskPath) },
                { new StreamContent(File.OpenRead(scene.ImagePath)), "image", Path.GetFileName(scene.ImagePath) },
                { new ByteArrayContent(StacJson.ToUtf8(scene.Item)), "metadata", $"{scene.Id}.json" },
            };
            await service.SendAsync(HttpMethod.Post, $"collections/{Collection}/scenes", form, token);
        });
    }

    private static async Task CreateAsync(ServiceClient service, string path, JsonObject body, CancellationToken cancellation)
    {
        try
        {
            await service.PostAsync(path, body, cancellation);
        }
        catch (ServiceException refusal) when (refusal.Status == System.Net.HttpStatusCode.Conflict)
        {
            // An earlier start made it, and the user may have changed it since.
        }
    }

    private static JsonObject Describe() => new()
    {
        ["id"] = Collection,
        ["title"] = "Demo season (synthetic)",
        ["description"] = "Synthetic scenes of made-up farmland, from April to October, with clouds of every suitability class.",
        ["license"] = "CC0-1.0",
    };
}
