using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

/// <summary>A test that searches a collection of its own.</summary>
public abstract class SearchTest : ServiceTest
{
    protected Task LoadAsync(params IEnumerable<JsonNode> items) => Client.LoadAsync(Collection, items);

    protected string Url(string query) => $"search?collections={Collection}&{query}";

    protected static string Filter(string text) => $"filter={Uri.EscapeDataString(text)}";

    /// <summary>The ids on every page of a search, in the order that they come.</summary>
    protected async Task<List<string>> FindAsync(string query) => await FollowAsync(await Client.GetJsonAsync(Url(query)));

    /// <summary>The ids of a search, sorted and joined by spaces.</summary>
    protected async Task<string> MatchesAsync(string query) =>
        string.Join(' ', (await FindAsync(query)).Order(StringComparer.Ordinal));

    protected Task<HttpResponseMessage> PostAsync(JsonObject body)
    {
        body["collections"] = new JsonArray(Collection);
        return Service.Anonymous.PostAsJsonAsync("search", body);
    }

    /// <summary>The ids on a page and on all after it, following next links as a client does.</summary>
    protected async Task<List<string>> FollowAsync(JsonNode page)
    {
        var ids = page.Ids();
        while (await PageWalk.TurnAsync(Client, page, "next") is { } next)
        {
            Assert.True(ids.Count < 1000, "The pages never end.");
            page = next;
            Assert.NotEmpty(page.Ids());
            ids.AddRange(page.Ids());
        }

        return ids;
    }

    /// <summary>An Item that has a start and an end in place of a time.</summary>
    protected static JsonObject Span(string id, string start, string end) =>
        TestItems.Make(id).With("datetime", null).With("start_datetime", start).With("end_datetime", end);

    protected static JsonObject Measured(
        string id, double p, double k, string suitability, string datetime = "2024-06-01T10:00:00Z") =>
        TestItems.Make(id, datetime)
            .With("quality:status", "done")
            .With("quality:cloud_percent", p)
            .With("quality:cloud_concentration", k)
            .With("quality:suitability", suitability);

    protected static JsonObject Shaped(string id, JsonNode? geometry)
    {
        var item = TestItems.Make(id);
        item["geometry"] = geometry;
        return item;
    }
}
