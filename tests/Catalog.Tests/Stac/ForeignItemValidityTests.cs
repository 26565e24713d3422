using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Fetching;
using Catalog.Tests.Import;
using Catalog.Tests.OpenApi;
using Catalog.Tests.Support;

namespace Catalog.Tests.Stac;

public sealed class ForeignItemValidityTests(FetchingCatalog catalog) : IClassFixture<FetchingCatalog>
{
    private static readonly string[] Ways = ["post", "bulk", "upload", "folder", "list", "page", "harvest"];

    private readonly HttpClient _client = catalog.Service.Client;

    [Fact]
    public async Task Every_real_item_and_every_kind_of_old_one_is_valid_by_every_way_in()
    {
        var validator = await StacValidator.ForAsync(catalog.Service, catalog.Folder);
        List<JsonObject> items = [.. RealItems.All(), .. OldItems.All.Select(old => old.Before())];
        Assert.Contains(items, item => item["properties"]!["eo:instrument"] is not null && item["bbox"] is not null);
        foreach (var (index, item) in items.Index())
        {
            // The same scene comes from several catalogs.
            item["id"] = $"{item["id"]}-{index}".Replace('/', '_');
        }

        string[] ids = [.. items.Select(item => (string)item["id"]!).Order()];
        string[] lines = [.. items.Select(item => item.ToJsonString())];
        var served = Directory.CreateDirectory(catalog.Folder.File("served")).FullName;
        await Task.WhenAll(Ways.Select(async way =>
        {
            await SendAsync(way, lines);
            var page = await _client.GetJsonAsync($"collections/{way}/items?limit=1000");
            Assert.Equal(ids, page.Ids().Order());
            foreach (var item in page["features"]!.AsArray())
            {
                // Providers name schemas that are not at hand.
                item!["stac_extensions"]?.AsArray().RemoveAll(url => $"{url}".Contains("://") && !validator.HasSchema($"{url}"));
            }

            await File.WriteAllTextAsync(Path.Combine(served, $"{way}.json"), page.ToJsonString());
        }));

        var (exitCode, output) = await validator.RunAsync(Directory.GetFiles(served));
        Assert.True(exitCode == 0 && output.Contains($"Valid: {Ways.Length}", StringComparison.Ordinal), output);
        var posted = await _client.GetJsonAsync("collections/post/items?limit=1000");
        var document = await ApiDocument.ReadAsync(_client);
        var faults = await document.FaultsAsync(posted["features"]!.AsArray().Select(item => SchemaCheck.OfItem(item!)));
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    /// <param name="way">Also the collection's id.</param>
    private async Task SendAsync(string way, string[] lines)
    {
        await _client.PostAsJsonAsync("collections", new { id = way }).JsonAsync();
        var page = $$"""{"type": "FeatureCollection", "features": [{{string.Join(',', lines)}}]}""";
        var folder = Directory.CreateDirectory(catalog.Folder.File(way)).FullName;
        string Write(string name, string text)
        {
            File.WriteAllText(Path.Combine(folder, name), text);
            return Path.Combine(folder, name);
        }

        switch (way)
        {
            case "post":
                await _client.PostAsync($"collections/{way}/items", new StringContent(page)).JsonAsync();
                break;
            case "bulk":
                await _client.PostAsync($"collections/{way}/bulk_items", new StringContent(string.Join('\n', lines))).JsonAsync();
                break;
            case "upload":
                foreach (var line in lines)
                {
                    await _client.UploadAsync(way, ("metadata", $"@{Write("item.json", line)}")).JsonAsync();
                }

                break;
            case "harvest":
                var url = catalog.Server.Serve("/open/page.json", page);
                var harvest = await _client.PostAsJsonAsync("harvests", new { url, collection = way, every_minutes = 60 })
                    .JsonAsync();
                await Eventually.Async(
                    () => _client.GetJsonAsync($"harvests/{harvest["id"]}"),
                    view => view["last_run"]?["finished_at"] is not null);
                break;
            case "folder":
                Array.ForEach([.. lines.Index()], line => Write($"{line.Index}.json", line.Item));
                await ImportAsync(way, folder);
                break;
            default:
                var file = way == "list" ? Write("items.ndjson", string.Join('\n', lines)) : Write("page.json", page);
                await ImportAsync(way, file);
                break;
        }
    }

    private async Task ImportAsync(string collection, string path)
    {
        var data = Directory.CreateDirectory(catalog.Folder.File($"{collection}-data")).FullName;
        var (exitCode, output) = await ImportTest.RunAsync(catalog.Service, data, "import", path, "--collection", collection);
        Assert.True(exitCode == 0, output);
    }
}
