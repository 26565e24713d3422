using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

/// <summary>Follows the links between pages of scenes or of collections, as a client does.</summary>
internal static class PageWalk
{
    /// <summary>The page that a link leads to; null if there is no such link.</summary>
    public static async Task<JsonNode?> TurnAsync(HttpClient client, JsonNode page, string rel)
    {
        if (page["links"]!.AsArray().SingleOrDefault(link => (string?)link!["rel"] == rel) is not { } link)
        {
            return null;
        }

        string href = (string)link["href"]!;
        return await ((string?)link["method"] == "POST" ? client.PostAsJsonAsync(href, link["body"]) : client.GetAsync(href))
            .JsonAsync();
    }

    /// <summary>
    /// Goes to the last page and back to the first, and requires the same pages on the way back, with next links that still work.
    /// </summary>
    /// <returns>The ids on the way there.</returns>
    public static async Task<List<string>> ThereAndBackAsync(HttpClient client, JsonNode first)
    {
        List<JsonNode> pages = [first];
        while (await TurnAsync(client, pages[^1], "next") is { } next)
        {
            Assert.True(pages.Count < 1000, "The pages never end.");
            pages.Add(next);
        }

        var page = pages[^1];
        for (int index = pages.Count - 2; index >= 0; index--)
        {
            page = await TurnAsync(client, page, "prev");
            Assert.NotNull(page);
            Assert.Equal(IdsOn(pages[index]), IdsOn(page));
            Assert.Equal(IdsOn(pages[index + 1]), IdsOn((await TurnAsync(client, page, "next"))!));
        }

        Assert.Null(page.Link("prev"));
        Assert.Null(first.Link("prev"));
        return [.. pages.SelectMany(IdsOn)];
    }

    private static IEnumerable<string> IdsOn(JsonNode page) =>
        (page["features"] ?? page["collections"])!.AsArray().Select(member => (string)member!["id"]!);
}
