using System.Net;
using System.Net.Http.Json;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Search;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Search;
using Catalog.Tests.Fields;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Npgsql;

namespace Catalog.Tests.Search;

public class SearchGuardTests
{
    [Theory]
    [InlineData("quality:cloud_percent ^ 9999 > 1", "its arithmetic gives a number that is out of range")]
    [InlineData("(quality:cloud_percent - 200) ^ 0.5 > 1",
        "it raises zero to a negative power, or a negative number to a fraction")]
    public async Task Every_route_explains_a_filter_that_cannot_be_evaluated(string filter, string cause)
    {
        var farm = await Farm.SharedAsync();
        var saved = $"searches/{TestCatalog.NewId()}";
        await farm.Client.PutAsJsonAsync(saved, new { collections = new[] { farm.Id }, filter }).JsonAsync();
        var query = $"?collections={farm.Id}&filter={Uri.EscapeDataString(filter)}";

        foreach (var route in RoutesThatSearch(farm.Id, saved, query))
        {
            Assert.Equal($"The filter cannot be evaluated: {cause}.", await farm.Client.GetAsync(route).ProblemAsync());
        }
    }

    [Fact]
    public async Task Every_route_keeps_to_the_time_limit()
    {
        await using var service = await TestCatalog.StartAsync(
            settings => settings.With(SearchOptions.TimeoutSetting, "1"), worker: false);
        await service.Client.PutAsync("fields/farm", Farm.FileOf(("north", Farm.North))).JsonAsync();
        await service.Client.PutAsJsonAsync("searches/all", new { }).JsonAsync();
        await using var connection = await service.Services.GetRequiredService<NpgsqlDataSource>().OpenConnectionAsync();
        await using var block = new NpgsqlCommand("begin; lock table scenes", connection);
        await block.ExecuteNonQueryAsync();

        var causes = await Task.WhenAll(RoutesThatSearch("farm", "searches/all", "").Append("queryables").Select(
            route => service.Client.GetAsync(route).ProblemAsync(HttpStatusCode.ServiceUnavailable)));

        Assert.All(causes, cause => Assert.Contains("longer than 1 s", cause));
        var advice = await service.Client.GetAsync("search?filter=grid:code='a' AND eo:cloud_cover<5&sortby=gsd")
            .ProblemAsync(HttpStatusCode.ServiceUnavailable);
        Assert.Matches("'grid:code' has no index.*'gsd' has no index; .* `catalog indexes add`", advice);
        Assert.DoesNotContain("eo:cloud_cover", advice);
    }

    [Fact]
    public async Task A_report_that_measures_for_too_long_is_refused()
    {
        var services = (await Farm.SharedAsync()).Catalog.Services;
        var time = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(16) };
        var finder = ActivatorUtilities.CreateInstance<LookFinder>(services, time);
        var field = new FieldShape(GeoJson.Read(System.Text.Json.JsonSerializer.SerializeToElement(Farm.North), "field"));

        var error = await Assert.ThrowsAsync<InputException>(
            () => finder.FindAsync([field], SceneSearch.FromQuery([]), new ReportCalendar(null, null), default));

        Assert.Contains("more than 30 seconds", error.Message);
    }

    [Fact]
    public void A_bad_time_limit_is_refused_by_name()
    {
        var settings = Settings.Empty.With(SearchOptions.TimeoutSetting, "abc");

        Assert.Contains("CATALOG_SEARCH_TIMEOUT", Assert.Throws<SettingException>(() => SearchOptions.From(settings)).Message);
    }

    private static string[] RoutesThatSearch(string fieldSet, string savedSearch, string query) =>
    [
        $"search{query}", $"aggregate{query}", $"{savedSearch}/items", $"{savedSearch}/new",
        .. ((string[])["timeline", "best", "gaps", "cover"]).Select(report => $"fields/{fieldSet}/{report}{query}"),
    ];
}
