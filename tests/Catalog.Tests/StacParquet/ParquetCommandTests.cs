using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Import;
using Catalog.Tests.Stac;
using Catalog.Tests.Support;
using static Catalog.Tests.StacParquet.ParquetItems;

namespace Catalog.Tests.StacParquet;

public class ParquetCommandTests : ImportTest
{
    private readonly string _copy = TestCatalog.NewId();

    private string Output => PathOf("scenes.parquet");

    [Fact]
    public async Task An_export_imports_again_with_its_measures_and_its_collections_description()
    {
        await MeasureAsync("cloudy", 30);
        await MeasureAsync("clear", 0);
        await Client.LoadAsync(Collection, Enumerable.Range(0, 600).Select(n => TestItems.Make($"é {n}").With("own", n)));
        await Client.LoadAsync(Collection, TestItems.Make("odd").With("own", "text"));
        await Client.PatchAsJsonAsync($"collections/{Collection}", new { title = "Поля", license = "CC0-1.0" }).JsonAsync();

        var printed = await ExportAsync();
        await CommandAsync(0, "import", Output, "--collection", _copy);

        Assert.Contains("values that fit no column", printed);
        Assert.Contains("properties.own (1)", printed);
        Assert.Equal([Output], Directory.GetFiles(Source, "scenes.*"));
        await AssertCopiedAsync(603);
        var collection = await Client.GetJsonAsync($"collections/{_copy}");
        Assert.Equal(("Поля", "CC0-1.0"), ((string?)collection["title"], (string?)collection["license"]));
        Assert.DoesNotContain(Collection, collection["links"]!.ToJsonString());
    }

    [Fact]
    public async Task Another_reader_finds_typed_columns_and_its_edits_stand()
    {
        await MeasureAsync("cloudy", 30);
        await Client.LoadAsync(Collection, TestItems.Make("plain", "2024-06-01T10:00:00.123456789Z").With("gsd", 10));
        await Client.LoadAsync(Collection, TestItems.Make("fine", "2020-01-01T00:00:00Z").With("gsd", 0.6));
        await ExportAsync();

        var rows = await DuckDb.RunAsync($"""
            COPY (SELECT * REPLACE (gsd * 2 AS gsd) FROM '{Output}') TO '{PathOf("edited.parquet")}';
            SELECT id, epoch_us(datetime), "quality:cloud_percent", typeof("quality:cloud_objects"), "quality:estimated",
              assets.mask.href LIKE '%/assets/mask', links[1].rel IS NOT NULL, bbox.xmin IS NOT NULL, ST_AsText(geometry)[:7]
            FROM '{Output}' WHERE datetime > '2023-01-01' ORDER BY id
            """);

        var expected = JsonNode.Parse("""
            [["cloudy", "1686700800000000", 30, "BIGINT", false, true, true, true, "POLYGON"],
             ["plain", "1717236000123456", null, "BIGINT", null, null, true, true, "POLYGON"]]
            """);
        AssertSame(expected, rows);
        var edited = (await ReadAsync(PathOf("edited.parquet"))).Single(item => (string?)item["id"] == "plain")["properties"]!;
        Assert.Equal((20, "2024-06-01T10:00:00.123456789Z"), ((double)edited["gsd"]!, (string?)edited["datetime"]));
        Assert.Equal(Collection, (string?)Metadata(Output, "stac-geoparquet")["collections"]![Collection]!["id"]);
    }

    [Fact]
    public async Task With_its_files_an_export_is_measured_again()
    {
        await MeasureAsync("cloudy", 30);

        await ExportAsync("--files");
        await CommandAsync(0, "import", Output, "--collection", _copy, "--wait");

        var scene = Assert.Single(await ScenesAsync(_copy)).Value;
        Assert.Equal(30, P(scene));
        Assert.Contains(_copy, (string?)scene["assets"]!["mask"]!["href"]);
    }

    [Fact]
    public async Task A_scene_with_no_geometry_is_null_to_other_readers_and_can_be_left_out_as_the_warning_says()
    {
        var unplaced = TestItems.Make("unplaced");
        unplaced["geometry"] = null;
        unplaced.Remove("bbox");
        await Client.LoadAsync(Collection, unplaced, TestItems.Make("placed"));

        var printed = await ExportAsync();
        var rows = await DuckDb.RunAsync($"SELECT id, geometry IS NULL, bbox IS NULL FROM '{Output}' ORDER BY id");

        Assert.Equal("""[["placed",false,false],["unplaced",true,true]]""", rows.ToJsonString());
        Assert.Contains("scenes with no geometry (1)", printed);
        Assert.DoesNotContain("Warning", await ExportAsync("--search", printed.Split("--search '")[1].Split('\'')[0]));
        Assert.Equal("placed", (string?)Assert.Single(await ReadAsync(Output))["id"]);
    }

    [Fact]
    public async Task An_empty_export_opens_elsewhere()
    {
        Assert.Contains("0 scenes exported", await ExportAsync());

        Assert.Equal("""[["0"]]""", (await DuckDb.RunAsync($"SELECT count(id) FROM '{Output}'")).ToJsonString());
    }

    [Fact]
    public async Task In_a_partitioned_folder_each_bad_row_and_file_fails_alone()
    {
        await DuckDb.RunAsync($"""
            COPY (SELECT 'scene ' || n AS id, '1.0.0' AS stac_version, DATE '2024-05-01' AS datetime, n % 2 AS orbit,
                    (CASE n WHEN 2 THEN '\x01\x03' END)::BLOB AS geometry FROM range(5) AS numbers(n))
            TO '{PathOf("items.parquet")}' (PARTITION_BY orbit, FILE_EXTENSION 'GEOPARQUET');
            COPY (SELECT 'north' AS name) TO '{PathOf("fields.parquet")}'
            """);
        await File.WriteAllBytesAsync(PathOf("cut.PARQUET"), File.ReadAllBytes(PathOf("fields.parquet"))[..^10]);

        var printed = await FailedImportAsync(Source);

        Assert.Contains("row 2: Its column 'geometry' holds well-known binary that is cut short.", printed);
        Assert.Contains("cut.PARQUET is cut short", printed);
        Assert.Contains("Skipped, Parquet that is not stac-geoparquet", printed);
        Assert.Contains("the property 'orbit' and its type were read from the names of folders", printed);
        var scenes = (await ScenesAsync()).OrderBy(scene => scene.Key);
        Assert.Equal([0, 1, 1, 0], scenes.Select(scene => (int)scene.Value["properties"]!["orbit"]!));
    }

    [Theory]
    [InlineData("naip.parquet", 5, "image")]
    [InlineData("100-sentinel-2-items.parquet", 100, "B08")]
    public async Task A_real_file_gives_valid_Items_as_DuckDB_reads_them_and_they_round_trip(string name, int count, string asset)
    {
        var path = SharedData.PathOf($"samples/geoparquet/{name}");

        await ImportAsync(path);
        Assert.DoesNotContain("Warning", await ExportAsync());
        await CommandAsync(0, "import", Output, "--collection", _copy);

        await AssertCopiedAsync(count);
        var scenes = await ScenesAsync();
        var rows = await DuckDb.RunAsync(
            $"SET enable_geoparquet_conversion = false; SELECT id, assets.{asset}.href, epoch_ms(datetime)::TEXT FROM '{path}'");
        Assert.Equal(count, rows.Count);
        Assert.All(rows, row =>
        {
            var scene = scenes[(string)row![0]!];
            Assert.Equal((string?)row[1], (string?)scene["assets"]![asset]!["href"]);
            Assert.Equal((string?)row[2], $"{((DateTimeOffset)scene["properties"]!["datetime"]!).ToUnixTimeMilliseconds()}");
        });

        var validator = await StacValidator.ForAsync(Service, Folder);
        var page = await Client.GetJsonAsync($"collections/{Collection}/items?limit=5");
        foreach (var item in page["features"]!.AsArray())
        {
            item!["stac_extensions"]!.AsArray().RemoveAll(url => !validator.HasSchema($"{url}"));
        }

        await File.WriteAllTextAsync(PathOf("page.json"), page.ToJsonString());
        var (exitCode, output) = await validator.RunAsync(PathOf("page.json"));
        Assert.True(exitCode == 0 && output.Contains("Valid: 1", StringComparison.Ordinal), output);
    }

    private Task<string> ExportAsync(params string[] options) =>
        CommandAsync(0, ["export", "--collection", Collection, "--output", Output, .. options]);

    private Task<JsonNode> MeasureAsync(string id, int percent) => Client.MeasureAsync(
        Collection, ("mask", $"@{Mask($"{id}.tif", percent)}"), ("mask_format", "fmask"), ("id", id), ("datetime", "2023-06-14"));

    private async Task AssertCopiedAsync(int count)
    {
        var (before, after) = (await ScenesAsync(), await ScenesAsync(_copy));
        Assert.Equal(count, after.Count);
        Assert.All(before, scene =>
        {
            AssertSame(scene.Value["properties"], after[scene.Key]["properties"]);
            AssertSame(scene.Value["assets"], after[scene.Key]["assets"]);
            Assert.True(JsonNode.DeepEquals(scene.Value["geometry"], after[scene.Key]["geometry"]));
            Assert.True(JsonNode.DeepEquals(scene.Value["bbox"], after[scene.Key]["bbox"]));
        });
    }
}
