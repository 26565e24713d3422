using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Export;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

public sealed class ClearPlotSearchTests : SearchTest
{
    private const string Plots = "quality:clear_plot_percent";

    [Theory]
    [InlineData("clear_plots_min=80", "all edge")]
    [InlineData("clear_plots_min=0", "all below edge none")]
    [InlineData("clear_plots_max=80", "below edge none")]
    [InlineData("clear_plots_min=79.5&clear_plots_max=99", "below edge")]
    [InlineData("clear_plots_min=50&p_min=5", "below edge")]
    public async Task Bounds_are_inclusive_and_never_match_a_scene_without_the_value(string query, string expected)
    {
        await LoadScenesAsync();

        var counted = await Client.GetJsonAsync(Url($"{query}&limit=1&count=true"));

        Assert.Equal(expected, await MatchesAsync(query));
        Assert.Equal(expected.Split(' ').Length, (int)counted["numberMatched"]!);
    }

    [Fact]
    public async Task Every_route_that_takes_a_search_takes_the_bounds()
    {
        await LoadScenesAsync();
        var search = new { collections = new[] { Collection }, clear_plots_min = 80 };
        await Client.PutAsJsonAsync($"searches/{Collection}", search).JsonAsync();

        var posted = await PostAsync(new() { ["clear_plots_min"] = 80 }).JsonAsync();
        var items = await Client.GetJsonAsync($"collections/{Collection}/items?clear_plots_min=80");
        var saved = await Client.GetJsonAsync($"searches/{Collection}/items");
        var total = await Client.GetJsonAsync($"collections/{Collection}/aggregate?aggregations=total_count&clear_plots_min=80");
        var csv = await Client.GetStringAsync(Url($"clear_plots_min=80&sortby=-{Plots}&fields={Plots}&f=csv"));
        await Service.RunAsync(
            ExportCommand.Create(), "--collection", Collection, "--search", "clear_plots_min=80", "--output", Folder.File("out"));

        Assert.All([posted, items, saved], page => Assert.Equal(["all", "edge"], page.Ids().Order()));
        Assert.Equal(2, (int)total["aggregations"]![0]!["value"]!);
        Assert.EndsWith("all,100\nedge,80\n", csv.ReplaceLineEndings("\n"));
        var exported = File.ReadLines(Folder.File("out")).Select(line => $"{JsonNode.Parse(line)!["id"]}");
        Assert.Equal(["all", "edge"], exported.Order());
    }

    [Fact]
    public async Task A_measured_scene_is_found_and_reprocessed_by_its_clear_plots()
    {
        await Task.WhenAll(
            Client.MeasureAsync(Collection, Folder.Scene("good", 10)), Client.MeasureAsync(Collection, Folder.Scene("bad", 60)));

        var search = new { collections = new[] { Collection }, clear_plots_max = 50 };
        var run = await Client.EndOfRunAsync(await Client.StartRunAsync("all", search));

        Assert.Equal("good", await MatchesAsync("clear_plots_min=80"));
        Assert.Equal(1, (int)run["total"]!);
    }

    [Theory]
    [InlineData("clear_plots_min=101", "from 0 to 100")]
    [InlineData("clear_plots_min=60&clear_plots_max=50", "greater than clear_plots_max")]
    [InlineData("clear_plot_min=60", "Did you mean 'clear_plots_min'?")]
    public async Task A_wrong_bound_is_explained(string query, string cause) =>
        Assert.Contains(cause, await Client.GetAsync(Url(query)).ProblemAsync());

    [Fact]
    public async Task A_restore_refuses_a_value_that_is_no_percent()
    {
        var line = new StringContent(Measured("a", 5, 5, "preferred").With(Plots, "90").ToJsonString());

        using var response = await Client.PostAsync($"collections/{Collection}/bulk_items?restore=true", line);

        Assert.Contains($"{Plots} must be a number from 0 to 100", await response.Content.ReadAsStringAsync());
    }

    private Task LoadScenesAsync() => LoadAsync(
        Measured("all", 0, 0, "preferred").With(Plots, 100),
        Measured("edge", 10, 20, "preferred").With(Plots, 80),
        Measured("below", 10, 20, "preferred").With(Plots, 79.9999),
        Measured("none", 100, 0, "cloudy").With(Plots, 0),
        Measured("unknown", 0, 0, "preferred").With(Plots, null),
        TestItems.Make("unmeasured"));
}
