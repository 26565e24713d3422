using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests;

public sealed class SearchTests
{
    private static JsonNode[] Scenes =>
    [
        Samples.Item("on-the-limits", 15, 45, "2024-06-04", west: 10),
        Samples.Item("partial", 20, 30, "2024-06-03", west: 12),
        Samples.Item("scattered", 8, 80, "2024-06-02", west: 14),
        Samples.Item("cloudy", 70, 60, "2024-06-01", west: 16),
    ];

    [Fact]
    public async Task Filters_narrow_the_results_and_the_URL_brings_them_back()
    {
        await using var visit = await Samples.SearchAsync(Scenes);
        await Expect(visit.Results).ToHaveTextAsync(["on-the-limits", "partial", "scattered", "cloudy"]);
        await Visit.PaintsAsync(visit.Region("Map"), 0xE08A00);

        await visit.Button("P ≤ 15, K ≤ 45").ClickAsync();
        await Expect(visit.Results).ToHaveTextAsync(["on-the-limits"]);
        await Visit.PaintsAsync(visit.Region("Map"), 0xE08A00, expected: false);

        await visit.Input("Greatest K").PressAsync("End");
        await visit.Input("Greatest P").PressAsync("PageUp");
        await visit.Input("To").FillAsync("2024-06-03");
        await visit.Input("Sort").SelectOptionAsync("p");
        await Expect(visit.Page).ToHaveURLAsync(new Regex("p=0,25&to=2024-06-03&sort=p"));
        await visit.Page.ReloadAsync();
        await Expect(visit.Results).ToHaveTextAsync(["scattered", "partial"]);
        await Expect(visit.Input("To")).ToHaveValueAsync("2024-06-03");

        await visit.Input("From").FillAsync("2024-06-03");
        await visit.Input("Least K").FillAsync("31");
        await Expect(visit.Text("No scene matches")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Clear_plots_filter_and_sort_and_go_into_the_URL_and_the_copied_query()
    {
        const string Plots = "quality:clear_plot_percent";
        await using var visit = await Samples.SearchAsync(
        [
            Samples.Item("unknown", 5, 5, "2024-06-04"),
            Samples.Item("most", 10, 30, "2024-06-03").With(Plots, 80),
            Samples.Item("few", 10, 90, "2024-06-02").With(Plots, 20).With("quality:concentration_ratio", "printed"),
            Samples.Item("all", 0, 0, "2024-06-01").With(Plots, 100),
        ]);

        await visit.Input("Sort").SelectOptionAsync("plots");
        await Expect(visit.Results).ToHaveTextAsync(["all", "most", "few", "unknown"]);
        await Expect(visit.Page.Locator(".result").Nth(2)).ToContainTextAsync(new Regex(@"Printed K 90.*Plots 20"));

        await visit.Input("Clear plots").FillAsync("80");
        await Expect(visit.Page).ToHaveURLAsync(new Regex("sort=plots&plots=80"));
        await visit.Page.ReloadAsync();
        await Expect(visit.Results).ToHaveTextAsync(["all", "most"]);
        await visit.Button("Copy query").ClickAsync();
        await visit.Button("pystac-client").ClickAsync();
        await Expect(visit.Page.Locator("pre")).ToContainTextAsync($"\"{Plots}\" >= 80");
        await visit.Page.Keyboard.PressAsync("Escape");

        await visit.Button("Reset").ClickAsync();
        await Expect(visit.Input("Clear plots")).ToHaveValueAsync("0");
    }

    [Fact]
    public async Task A_box_on_the_diagram_is_drawn_moved_and_resized_by_dragging()
    {
        await using var visit = await Samples.SearchAsync(Scenes);
        await Expect(visit.Page.Locator(".diagram .scene")).ToHaveCountAsync(4);
        var plot = (await visit.Page.Locator(".diagram .frame").BoundingBoxAsync())!;

        await DragAsync((2, 70), (30, 90));
        await Expect(visit.Results).ToHaveTextAsync(["scattered"]);
        await DragAsync((20, 80), (70, 60));
        await Expect(visit.Results).ToHaveTextAsync(["cloudy"]);
        await DragAsync((52, 50), (18, 20));
        await Expect(visit.Results).ToHaveTextAsync(["partial", "cloudy"]);
        await Expect(visit.Page).ToHaveURLAsync(new Regex("p=18,80&k=20,70"));
        await Expect(visit.Page.Locator(".diagram .scene")).ToHaveCountAsync(4);

        async Task DragAsync((int P, int K) from, (int P, int K) to)
        {
            await visit.Page.Mouse.MoveAsync(plot.X + (plot.Width * from.P / 100), plot.Y + (plot.Height * (100 - from.K) / 100));
            await visit.Page.Mouse.DownAsync();
            await visit.Page.Mouse.MoveAsync(
                plot.X + (plot.Width * to.P / 100), plot.Y + (plot.Height * (100 - to.K) / 100), new() { Steps = 3 });
            await visit.Page.Mouse.UpAsync();
        }
    }

    [Theory]
    [InlineData(12.5)]
    [InlineData(180)]
    public async Task An_area_drawn_on_the_map_keeps_the_scenes_under_it(double centre)
    {
        JsonNode[] scenes = [Samples.Item("under", 5, 5, west: centre - 1), Samples.Item("beside", 5, 5, west: centre - 4)];
        await using var visit = await Samples.SearchAsync(scenes, $"&map={centre},46.5,7");
        await Expect(visit.Results).ToHaveCountAsync(2);
        await visit.Button("Draw").ClickAsync();
        await Expect(visit.Text("Click each corner")).ToBeVisibleAsync();
        var map = (await visit.Region("Map").BoundingBoxAsync())!;
        foreach (var (x, y) in new[] { (-60, -40), (60, -40), (0, 40), (-60, -40) })
        {
            await visit.Page.Mouse.ClickAsync(map.X + (map.Width / 2) + x, map.Y + (map.Height / 2) + y);
        }

        await Expect(visit.Results).ToHaveTextAsync(["under"]);
        await visit.Button("Remove the area").ClickAsync();
        await Expect(visit.Results).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task A_dropped_boundary_file_becomes_the_area_and_finds_what_is_clear_over_it()
    {
        var catalog = await Samples.DemoAsync();
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.File("notes.kml"), "Not a boundary.");
        await File.WriteAllTextAsync(folder.File("farm.kml"), """
            <kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Polygon><outerBoundaryIs><LinearRing>
            <coordinates>20.50,46.90 20.55,46.90 20.55,46.93 20.50,46.93 20.50,46.90</coordinates>
            </LinearRing></outerBoundaryIs></Polygon></Placemark></kml>
            """);
        await using var visit = await Visit.OpenAsync(catalog.Url, "portal/#/search?collection=demo");

        visit.ExpectRefusals(400);
        await visit.DropAsync(visit.Region("Map"), folder.File("notes.kml"));
        await Expect(visit.Region("Map").GetByRole(AriaRole.Alert)).ToContainTextAsync("GeoJSON");

        await visit.DropAsync(visit.Region("Map"), folder.File("farm.kml"));
        await Expect(visit.Results).ToHaveTextAsync([Samples.Preferred, Samples.Scattered, Samples.Overcast]);
        await visit.Input("Clear over the area").FillAsync("40");
        await Expect(visit.Results).ToHaveTextAsync([Samples.Preferred, Samples.Scattered]);
        await Expect(visit.Page.Locator(".result").First).ToContainTextAsync(new Regex(@"Clear [\d.]+%"));
    }

    [Fact]
    public async Task Many_scenes_are_aggregated_and_paged()
    {
        var random = new Random(7);
        var scenes = Enumerable.Range(0, 600).Select(index =>
            Samples.Item($"s{index:000}", index / 6.0, random.Next(100), west: random.Next(60), south: random.Next(-30, 30)));
        await using var visit = await Samples.SearchAsync(scenes, "&sort=p");

        await Expect(visit.Text("600 scenes")).ToBeVisibleAsync();
        await Expect(visit.Text("Zoom in for outlines")).ToBeVisibleAsync();
        await Expect(visit.Page.Locator(".diagram .histogram")).ToBeVisibleAsync();
        await Expect(visit.Results).ToHaveCountAsync(24);
        await visit.Button("Show more").ClickAsync();
        await Expect(visit.Results).ToHaveTextAsync(Enumerable.Range(0, 48).Select(index => $"s{index:000}"));
    }

    [Fact]
    public async Task The_copied_curl_command_and_Python_filter_find_the_same_scenes()
    {
        await using var visit = await Samples.SearchAsync(Scenes, "&p=0,25&k=40,100&bbox=0,40,30,50");
        await visit.Button("Copy query").ClickAsync();
        await visit.Button("Copy").ClickAsync();
        await Expect(visit.Button("Copied")).ToBeVisibleAsync();
        var command = await visit.Page.EvaluateAsync<string>("navigator.clipboard.readText()");
        var shell = Programs.Command("sh", "-c", command).WithEnvironmentVariables(variables => variables.Set("no_proxy", "*"));
        Assert.Equal(["on-the-limits", "scattered"], JsonNode.Parse(await shell.StandardOutputAsync())!.Ids());

        await visit.Button("pystac-client").ClickAsync();
        await Expect(visit.Page.Locator("pre")).ToContainTextAsync("bbox=[0,40,30,50],");
        var python = await visit.Page.Locator("pre").InnerTextAsync();
        Assert.Contains("filter_lang=\"cql2-text\"", python);
        string Argument(string pattern) => Regex.Match(python, pattern).Groups[1].Value;
        var search = new { collections = new[] { Argument("collections=\\[\"(.+)\"") }, filter = Argument("filter='(.+)'") };
        var found = await (await TestCatalog.SharedAsync()).Client.PostAsJsonAsync("search", search).JsonAsync();
        Assert.Equal(["on-the-limits", "scattered"], found.Ids());
    }

    [Fact]
    public async Task A_saved_search_opens_again_unless_the_page_would_drop_a_condition()
    {
        var catalog = await TestCatalog.SharedAsync();
        await catalog.Client.PutAsJsonAsync("searches/by-platform", new { filter = "platform = 'x'" }).JsonAsync();
        await using var visit = await Samples.SearchAsync(
            Scenes, "&p=10,100&from=2024-06-02&sort=oldest&area=0,40,30,40,30,50,0,50,0,40");
        await Expect(visit.Results).ToHaveTextAsync(["partial", "on-the-limits"]);
        await visit.Link("Operator").ClickAsync();
        await visit.EnterKeyAsync();
        await Expect(visit.Region("Upload")).ToBeVisibleAsync();
        await visit.Link("Search").ClickAsync();

        await visit.Button("Saved searches").ClickAsync();
        await visit.Input("Save this search as").FillAsync("June & after");
        await visit.Button("Save").ClickAsync();
        await Expect(visit.Link("June & after")).ToBeVisibleAsync();
        await Expect(visit.Text("conditions that this page cannot show")).ToBeVisibleAsync();
        await Expect(visit.Link("by-platform")).ToHaveCountAsync(0);
        await visit.Page.Keyboard.PressAsync("Escape");

        await visit.Input("Least P").FillAsync("90");
        await Expect(visit.Results).ToHaveCountAsync(0);
        await visit.Button("Saved searches").ClickAsync();
        await visit.Link("June & after").ClickAsync();
        await Expect(visit.Results).ToHaveTextAsync(["partial", "on-the-limits"]);
    }

    [Fact]
    public async Task Loading_failure_and_a_damaged_link_each_say_so()
    {
        await using var visit = await Samples.SearchAsync(Scenes);
        var outage = new TaskCompletionSource();
        visit.ExpectRefusals(503);
        await visit.Page.RouteAsync(url => new Uri(url).AbsolutePath == "/search", async route =>
        {
            await outage.Task;
            await route.FulfillAsync(new() { Status = 503, Json = new { description = "The database is not answering." } });
        });
        await visit.Page.ReloadAsync();
        await Expect(visit.Region("Results").GetByLabel("Loading")).ToBeVisibleAsync();
        outage.SetResult();
        await Expect(visit.Region("Results").GetByRole(AriaRole.Alert)).ToContainTextAsync("The database is not answering.");

        await visit.Page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.IgnoreErrors });
        await visit.Button("Try again").ClickAsync();
        await Expect(visit.Results).ToHaveCountAsync(4);

        await visit.GoAsync("portal/#/search?area=15,46,16");
        await Expect(visit.Text("This link is damaged")).ToBeVisibleAsync();
    }
}
