using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Search;
using Catalog.Tests.Fields;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Search;

public sealed class PagingTests : SearchTest
{
    private static readonly string[] Sortable =
    [
        "eo:cloud_cover", "quality:cloud_percent", "quality:cloud_concentration", "quality:suitability", "datetime",
        "end_datetime", "id", "collection", "gsd", "platform", "created", "mixed", "absent", "quality:clear_plot_percent",
    ];

    [Fact]
    public async Task Paging_under_any_sort_returns_each_match_once_and_in_order()
    {
        var random = new Random(20);
        var items = Enumerable.Range(0, 40)
            .Select(i => RandomItem(random, $"s{random.Next(1000)}-{i}"))
            .ToDictionary(item => (string)item["id"]!);
        await LoadAsync(items.Values);

        for (int round = 0; round < 70; round++)
        {
            // Every property comes first in both directions before chance takes over.
            (string Name, bool Descending)[] sort =
                [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => (Pick(random, Sortable), random.Next(2) == 0))];
            sort[0] = round < 2 * Sortable.Length ? (Sortable[round / 2], round % 2 == 0) : sort[0];
            string sortby = string.Join(',', sort.Select(key => (key.Descending ? "-" : "%2B") + key.Name));
            bool filtered = random.Next(3) == 0;

            var found = await FindAsync(
                $"sortby={sortby}&limit={random.Next(2, 9)}&fields=id&{(filtered ? Filter("gsd >= 10") : "")}");

            var expected = items.Keys.Where(id => !filtered || ValueOf(items[id], "gsd") is >= 10.0);
            Assert.True(expected.Order().SequenceEqual(found.Order()), $"sortby={sortby} lost or repeated a scene.");
            Assert.All(found.Zip(found.Skip(1)), pair => Assert.True(
                sort.Select(
                    key => Compare(ValueOf(items[pair.First], key.Name), ValueOf(items[pair.Second], key.Name), key.Descending))
                    .FirstOrDefault(order => order != 0) <= 0,
                $"sortby={sortby} put {pair.First} before {pair.Second}."));
        }
    }

    [Fact]
    public async Task Paging_back_under_any_sort_gives_exactly_the_earlier_pages()
    {
        var random = new Random(15);
        await LoadAsync(Enumerable.Range(0, 24).Select(i => RandomItem(random, $"s{random.Next(1000)}-{i}")));

        for (int round = 0; round < 2 * Sortable.Length; round++)
        {
            (string Field, bool Descending)[] sort =
            [
                (Sortable[round / 2], round % 2 == 0),
                .. Enumerable.Range(0, random.Next(3)).Select(_ => (Pick(random, Sortable), random.Next(2) == 0)),
            ];
            int limit = random.Next(2, 6);
            string sortby = string.Join(',', sort.Select(key => (key.Descending ? "-" : "") + key.Field));
            var keys = sort.Select(key => new { field = key.Field, direction = key.Descending ? "desc" : "asc" });
            var first = random.Next(3) switch
            {
                0 => Client.GetAsync(Url($"sortby={sortby}&limit={limit}&fields=id")),
                1 => Client.GetAsync($"collections/{Collection}/items?sortby={sortby}&limit={limit}&fields=id"),
                _ => PostAsync(new() { ["sortby"] = JsonSerializer.SerializeToNode(keys), ["limit"] = limit }),
            };

            Assert.Equal(24, (await PageWalk.ThereAndBackAsync(Client, await first.JsonAsync())).Count);
        }
    }

    [Fact]
    public async Task The_way_back_holds_while_scenes_come_and_go()
    {
        await LoadAsync("bdfh".Select(id => TestItems.Make($"{id}")));
        var second = await Client.GetJsonAsync((await Client.GetJsonAsync(Url("limit=2&sortby=id"))).Link("next")!);
        await Client.DeleteAsync($"collections/{Collection}/items/d").JsonAsync();
        await LoadAsync("ace".Select(id => TestItems.Make($"{id}")));

        var back = await Client.GetJsonAsync(second.Link("prev")!);

        Assert.Equal(["b", "c", "e", "f", "h"], await FollowAsync(back));
        Assert.Equal(["a"], (await Client.GetJsonAsync(back.Link("prev")!)).Ids());
    }

    [Theory]
    [InlineData("aoi_covered_min=0", 6)]
    [InlineData("aoi_clear_min=50&sortby=id", 4)]
    [InlineData("sortby=-aoi:clear_percent", 6)]
    public async Task A_search_by_the_shares_of_an_area_is_counted_and_pages_back(string query, int matches)
    {
        var farm = await Farm.SharedAsync();
        var first = await farm.Client.GetJsonAsync(
            $"search?collections={farm.Id}&intersects={Uri.EscapeDataString(Farm.North.ToJsonString())}&limit=1&{query}");

        Assert.Equal(matches, (int?)first["numberMatched"]);
        Assert.Equal(matches, (await PageWalk.ThereAndBackAsync(farm.Client, first)).Count);
    }

    [Fact]
    public async Task A_first_page_of_one_is_counted_unless_it_says_not_to()
    {
        await LoadAsync(TestItems.Make("a"), TestItems.Make("b"), TestItems.Make("c").With("gsd", 10));
        var first = await Client.GetJsonAsync(Url("limit=1"));
        var posted = await PostAsync(new() { ["limit"] = 1, ["filter"] = "gsd is null" }).JsonAsync();

        Assert.Equal((3, 2), ((int?)first["numberMatched"], (int?)posted["numberMatched"]));
        Assert.Null((await Client.GetJsonAsync(first.Link("next")!))["numberMatched"]);
        Assert.Null((await Client.GetJsonAsync(Url("limit=1&count=false")))["numberMatched"]);
    }

    [Fact]
    public async Task A_count_that_takes_too_long_is_given_up_without_an_error()
    {
        await using var session = await Service.Services.GetRequiredService<SearchDatabase>().OpenAsync(default);

        Assert.Null(await session.TryCountAsync("from pg_sleep(20)", mostSeconds: 1));
        Assert.Equal(3, await session.TryCountAsync("from generate_series(1, 3)", mostSeconds: 30));
    }

    [Theory]
    [InlineData("asc", "5 5 5 9 89 94 94 - - -")]
    [InlineData("desc", "94 94 89 9 5 5 5 - - -")]
    public async Task Equal_and_missing_cloud_values_page_in_numeric_order_with_missing_ones_last(
        string direction, string expected)
    {
        double?[] covers = [94, null, 5, 9, 5, null, 89, 5, 94, null];
        await LoadAsync(covers.Select((cover, i) => TestItems.Make($"{i}").With("eo:cloud_cover", cover)));
        var sortby = new JsonArray(new JsonObject { ["field"] = "properties.eo:cloud_cover", ["direction"] = direction });

        var found = await FollowAsync(await PostAsync(new() { ["sortby"] = sortby, ["limit"] = 2 }).JsonAsync());

        Assert.Equal(10, found.Distinct().Count());
        Assert.Equal(
            expected, string.Join(' ', found.Select(id => covers[id[0] - '0']?.ToString(CultureInfo.InvariantCulture) ?? "-")));
    }

    [Fact]
    public async Task Scenes_with_only_a_start_and_an_end_page_like_any_other()
    {
        await LoadAsync(
            Enumerable.Range(1, 5).Select(day => Span($"d{day}", $"2024-06-0{day}T00:00:00Z", "2024-06-30T00:00:00Z")));

        Assert.Equal(["d5", "d4", "d3", "d2", "d1"], await FindAsync("limit=2"));
        Assert.Equal(["d1", "d2", "d3", "d4", "d5"], await FindAsync("limit=2&sortby=properties.datetime"));
    }

    [Fact]
    public async Task The_next_page_does_not_need_the_last_item_of_this_one()
    {
        await LoadAsync(Enumerable.Range(1, 5).Select(day => TestItems.Make($"d{day}", $"2024-06-0{day}T00:00:00Z")));
        var first = await Client.GetJsonAsync(Url("limit=2"));

        await Client.DeleteAsync($"collections/{Collection}/items/d4").JsonAsync();

        Assert.Equal(["d5", "d4", "d3", "d2", "d1"], await FollowAsync(first));
    }

    [Fact]
    public async Task A_page_of_huge_Items_ends_early_and_the_next_goes_on_from_there()
    {
        string padding = new('x', SearchLimits.PageBytes / 9);
        await LoadAsync(Enumerable.Range(0, 10).Select(i => TestItems.Make($"s{i}").With("padding", padding)));

        var first = await Client.GetJsonAsync(Url("sortby=id&fields=id"));

        Assert.Equal((9, null), (first.Ids().Count, first["numberMatched"]));
        Assert.Equal(["s9"], (await Client.GetJsonAsync(first.Link("next")!)).Ids());
    }

    [Fact]
    public async Task A_filter_comes_before_the_page_and_the_count()
    {
        await LoadAsync(
            Enumerable.Range(0, 30).Select(i => TestItems.Make($"s{i:00}").With("eo:cloud_cover", i % 10 == 0 ? 1 : 90)));

        var page = await Client.GetJsonAsync(Url($"limit=2&count=true&sortby=id&{Filter("eo:cloud_cover < 10")}"));

        Assert.Equal((3, 2), ((int)page["numberMatched"]!, (int)page["numberReturned"]!));
        Assert.Equal(["s00", "s10", "s20"], await FollowAsync(page));
    }

    [Fact]
    public async Task A_count_is_given_only_when_it_is_asked_for_or_free()
    {
        await LoadAsync(TestItems.Make("a"), TestItems.Make("b"), TestItems.Make("c"));
        var first = await Client.GetJsonAsync(Url("limit=2"));

        Assert.Null(first["numberMatched"]);
        Assert.Null((await Client.GetJsonAsync(first.Link("next")!))["numberMatched"]);
        Assert.Equal(3, (int)(await Client.GetJsonAsync(first.Link("next") + "&count=true"))["numberMatched"]!);
        Assert.Equal(3, (int)(await Client.GetJsonAsync(Url("limit=3")))["numberMatched"]!);
    }

    [Fact]
    public async Task Counts_agree_with_the_results_at_whole_and_fractional_bounds()
    {
        double[] values = [0, 0.2, 14.999, 15, 15, 15.001, 15.5, 16, 99.9, 100];
        await LoadAsync(
            values.Select((value, i) => Measured($"s{i}", value, 100 - value, "cloudy").With("eo:cloud_cover", value)));
        await LoadAsync(TestItems.Make("unmeasured"));

        const string P = "quality:cloud_percent";
        var filters =
            from property in new[] { "eo:cloud_cover", P, $"quality:cloud_concentration <= 85 and {P}" }
            from comparison in new[] { "<", "<=", "=", ">=", ">" }
            from bound in new[] { "15", "15.5", "100" }
            select Filter($"{property} {comparison} {bound}");
        foreach (string filter in filters)
        {
            var counted = await Client.GetJsonAsync(Url($"{filter}&limit=1&count=true"));
            Assert.Equal((await FindAsync($"{filter}&limit=20")).Count, (int)counted["numberMatched"]!);
        }
    }

    [Theory]
    [InlineData("%2B")]
    [InlineData("+")]
    public async Task A_plus_in_a_time_or_a_sort_survives_into_the_next_link(string plus)
    {
        await LoadAsync(Enumerable.Range(0, 5).Select(hour => TestItems.Make($"h{hour}", $"2024-06-01T0{hour}:00:00Z")));

        Assert.Equal(
            ["h1", "h2", "h3", "h4"], await FindAsync($"limit=1&sortby={plus}id&datetime=2024-06-01T04:00:00{plus}03:00/.."));
    }

    [Fact]
    public async Task A_damaged_token_or_one_of_another_sort_is_refused()
    {
        await LoadAsync(TestItems.Make("a"), TestItems.Make("b"));
        string next = (await Client.GetJsonAsync(Url("limit=1"))).Link("next")!;

        string[] urls =
        [
            next[..^5], next + "&sortby=datetime", next + "&sortby=id", next.Replace("token=", "token=sideways."),
            Url("token=%00"), Url("token=bnVsbA"), Url("token=before."),
        ];
        foreach (string url in urls)
        {
            Assert.Contains("token", await Client.GetAsync(url).ProblemAsync());
        }
    }

    private static JsonObject RandomItem(Random random, string id)
    {
        string time = $"2024-06-0{random.Next(1, 5)}T00:00:00.00000{random.Next(2)}Z";
        var item = random.Next(4) == 0
            ? Span(id, time, $"2024-07-0{random.Next(1, 4)}T00:00:00.000000Z")
            : TestItems.Make(id, time);
        (string Name, JsonNode?[] Values)[] choices =
        [
            ("eo:cloud_cover", [null, 0, 0, 9, 89, 94, 0.1 + 0.2, 100]),
            ("quality:cloud_percent", [null, null, 0, 15, 1e-7]),
            ("quality:cloud_concentration", [null, 45, 7.5]),
            ("quality:clear_plot_percent", [null, 0, 100, 100, 72.7273]),
            ("quality:suitability", [null, "preferred", "cloudy"]),
            ("gsd", [null, 3, 10, 10.0, 30, 0.31]),
            ("platform", [null, "", "Zeta", "alpha", "спутник", "a'b\"c"]),
            ("created", [null, "2020-01-01T00:00:00.000000Z", "2021-01-01T00:00:00.000000Z"]),
            ("mixed", [null, 9, 89, -1.5, "10", "abc", true]),
        ];
        return choices.Aggregate(
            item, (built, choice) => Pick(random, choice.Values) is { } value ? built.With(choice.Name, value) : built);
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static object? ValueOf(JsonObject item, string name)
    {
        var properties = item["properties"]!;
        var value = name switch
        {
            "id" => item["id"],
            "datetime" => properties["datetime"] ?? properties["start_datetime"],
            "end_datetime" => properties["end_datetime"] ?? properties["datetime"],
            _ => properties[name],
        };
        return value?.GetValueKind() == JsonValueKind.Number
            ? double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture)
            : value?.ToString();
    }

    /// <summary>Numbers come first, then text, then missing values, whichever the direction.</summary>
    private static int Compare(object? a, object? b, bool descending) => (a, b) switch
    {
        (double x, double y) => descending ? y.CompareTo(x) : x.CompareTo(y),
        (string x, string y) => descending ? string.CompareOrdinal(y, x) : string.CompareOrdinal(x, y),
        (null, null) => 0,
        (double, _) or (_, null) => -1,
        _ => 1,
    };
}
