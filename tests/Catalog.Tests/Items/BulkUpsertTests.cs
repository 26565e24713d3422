using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Items;

public class BulkUpsertTests : ServiceTest
{
    [Fact]
    public async Task Upserting_in_bulk_leaves_what_replacing_one_by_one_does()
    {
        var random = new Random(13);
        var other = await Client.NewCollectionAsync();
        var mask = ("mask", TestMasks.Write(Folder.File("fmask.tif"), (x, _) => x < 20 ? 2 : 1, size: 100));
        foreach (var collection in new[] { Collection, other })
        {
            await Client.MeasureAsync(collection, mask, ("id", "s0"), ("datetime", "2024-06-01"));
            await Client.LoadAsync(
                collection, TestItems.Make("s1").With("quality:status", "done").With("quality:cloud_percent", 7));
        }

        for (var round = 0; round < 4; round++)
        {
            var items = Enumerable.Range(0, 12).Select(_ => TestItems
                .Make($"s{random.Next(8)}", $"2024-0{random.Next(5, 8)}-01T10:00:00Z", west: 15 - (random.Next(2) * 0.5))
                .With("eo:cloud_cover", random.Next(3))).ToList();

            var report = await UpsertAsync(items);
            foreach (var item in items)
            {
                using var replaced = await Client.PutAsJsonAsync($"collections/{other}/items/{item["id"]}", item);
                if (!replaced.IsSuccessStatusCode)
                {
                    await Client.PostAsJsonAsync($"collections/{other}/items", item).JsonAsync();
                }
            }

            Assert.Equal((12, 0), ((int)report["stored"]!, (int)report["failed"]!));
            Assert.Equal(await StateAsync(other), await StateAsync(Collection));
        }
    }

    [Fact]
    public async Task Only_the_items_that_differ_are_written_and_one_that_cannot_be_stored_fails_alone()
    {
        await UpsertAsync(TestItems.Make("a"), TestItems.Make("b"), TestItems.Make("c"));
        var newest = $"(SELECT max(changed_xid::text::bigint) FROM scenes WHERE collection_id = '{Collection}')";
        var lastWritten = $"SELECT string_agg(id, ' ') FROM scenes WHERE changed_xid::text::bigint = {newest}";

        var report = await UpsertAsync(TestItems.Make("a"), TestItems.Make("b").With("title", "New"));
        Assert.Equal((2, "b"), ((int)report["replaced"]!, await Service.Settings.SqlAsync(lastWritten)));

        report = await UpsertAsync(TestItems.Make("a").With("n", JsonNode.Parse("1e999999")), TestItems.Make("c").With("n", 1));
        Assert.Equal(("a", "c"), ((string?)report["errors"]![0]!["id"], await Service.Settings.SqlAsync(lastWritten)));
    }

    [Fact]
    public async Task An_account_that_may_not_create_temporary_tables_can_replace_items()
    {
        await using var owner = await TestCatalog.StartAsync(worker: false);
        await owner.Client.LoadAsync("c", TestItems.Make("a"));
        var account = DataSources.ConnectionString(owner.Settings);
        (account.Username, account.Password) = ($"plain_{Guid.NewGuid():N}", "plain");
        await owner.Settings.SqlAsync(
            $"""
            CREATE ROLE {account.Username} LOGIN PASSWORD 'plain' IN ROLE pg_read_all_data, pg_write_all_data;
            GRANT CREATE ON DATABASE "{account.Database}" TO {account.Username};
            GRANT CREATE ON SCHEMA public, hangfire TO {account.Username};
            REVOKE TEMPORARY ON DATABASE "{account.Database}" FROM PUBLIC
            """);
        await using var plain = await TestCatalog.StartAsync(
            _ => owner.Settings.With(Settings.Database, account.ConnectionString), worker: false);

        JsonObject[] changed = [TestItems.Make("a").With("title", "New")];
        await plain.Client.PostAsJsonAsync("collections/c/bulk_items?method=upsert", changed).JsonAsync();

        Assert.Equal("New", (string?)(await owner.Client.GetJsonAsync("collections/c/items/a"))["properties"]!["title"]);
    }

    private Task<JsonNode> UpsertAsync(params IEnumerable<JsonObject> items) =>
        Client.PostAsJsonAsync($"collections/{Collection}/bulk_items?method=upsert", items).JsonAsync();

    /// <summary>The scenes, what a search by a column finds, and the extent.</summary>
    private async Task<string> StateAsync(string collection)
    {
        await Client.SettledAsync($"collections/{collection}/items/s0");
        var scenes = await Client.GetJsonAsync($"collections/{collection}/items?sortby=id");
        var clear = await Client.GetJsonAsync($"collections/{collection}/items?sortby=id&filter=eo:cloud_cover=0");
        var extent = (await Client.GetJsonAsync($"collections/{collection}"))["extent"];
        return $"{scenes["features"]} {string.Join(' ', clear.Ids())} {extent}".Replace(collection, "c");
    }
}
