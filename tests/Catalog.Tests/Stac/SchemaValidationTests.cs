using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Stac;

/// <summary>Our answers, as programs that we did not write see them.</summary>
public sealed class SchemaValidationTests : ServiceTest
{
    [Fact]
    public async Task Answers_pass_the_stac_schemas_and_a_spoilt_one_does_not()
    {
        var validator = await StacValidator.ForAsync(Service, Folder);
        var modern = TestItems.Make("modern");
        (modern["stac_version"], modern["stac_extensions"]) =
            ("1.1.0", new JsonArray("https://stac-extensions.github.io/projection/v2.0.0/schema.json"));
        await Client.LoadAsync(
            Collection, modern,
            JsonNode.Parse("""{"id": "bare", "properties": {"start_datetime": "2024-01-01", "end_datetime": "2024-02-01"}}""")!);
        var draft = TestItems.Make("draft", datetime: "2020-10-31");
        (draft["stac_version"], draft["stac_extensions"]) = ("0.9.0", new JsonArray("eo"));
        await Client.PostAsJsonAsync($"collections/{Collection}/items", draft).JsonAsync();
        var measured = await MeasureAsync("measured", "fmask");
        await MeasureAsync("modern", "fmask");
        await MeasureAsync("failed", "landsat-qa-pixel");
        measured["properties"]!["quality:cloud_percent"] = 101;
        await File.WriteAllTextAsync(Folder.File("spoilt.json"), measured.ToJsonString());

        var answers = await Task.WhenAll(
            ((string[])["", $"collections/{Collection}", $"collections?ids={Collection}", $"search?collections={Collection}"])
                .Select(SaveAsync));

        var (exitCode, output) = await validator.RunAsync(answers);
        Assert.True(exitCode == 0 && output.Contains("Valid: 4", StringComparison.Ordinal), output);
        Assert.Contains("must be <= 100", (await validator.RunAsync(Folder.File("spoilt.json"))).Output);
    }

    [Fact]
    public async Task Gdals_stacit_driver_reads_a_mask_through_a_search()
    {
        await MeasureAsync("a", "fmask");

        var info = await Programs.OutputAsync(
            "gdalinfo", "-stats", "--config", "GDAL_PAM_ENABLED", "NO",
            $"STACIT:\"{Service.Url}search?collections={Collection}\":asset=mask");

        Assert.Contains("Size is 200, 200", info);
        Assert.Contains("Mean=1.250", info);
    }

    private Task<JsonNode> MeasureAsync(string id, string format) => Client.MeasureAsync(
        Collection,
        ("mask", TestMasks.Write(Folder.File("m.tif"), (x, _) => x < 50 ? 2 : 1)),
        ("mask_format", format), ("id", id), ("datetime", "2024-06-01"));

    private async Task<string> SaveAsync(string url)
    {
        var path = Folder.File($"{Guid.NewGuid():N}.json");
        await File.WriteAllTextAsync(path, await Client.GetStringAsync(url));
        return path;
    }
}
