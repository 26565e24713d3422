using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

public sealed class AggregationTests : SearchTest
{
    [Theory]
    [InlineData("total_count", "", "5")]
    [InlineData("total_count", "p_max=15&datetime=2024-05-01/2024-05-31", "2")]
    [InlineData("total_count", "ids=none", "0")]
    [InlineData("datetime_min", "", "2024-05-01T00:00:00Z")]
    [InlineData("datetime_max", "ids=none", "")]
    [InlineData("suitability_frequency", "", "cloudy:1 preferred:2 scattered:1 +1")]
    [InlineData("status_frequency", "", "done:4 none:1 +0")]
    [InlineData("platform_frequency", "", "landsat-8:1 +4")]
    [InlineData("cloud_cover_frequency", "", "90-100:1 +4")]
    [InlineData("datetime_frequency", "", "2024-05-01T00:00:00Z:2 2024-06-01T00:00:00Z:3 +0")]
    [InlineData("datetime_frequency", "datetime_frequency_interval=year&usable=true", "2024-01-01T00:00:00Z:2 +0")]
    [InlineData("p_k_frequency", "", "0-5,0-5:2 10-15,80-85:1 95-100,95-100:1 +1")]
    [InlineData("p_k_frequency", "p_k_frequency_interval=30", "0-30,0-30:2 0-30,60-90:1 90-100,90-100:1 +1")]
    [InlineData("p_k_frequency", "ids=none", "+0")]
    [InlineData("centroid_grid_frequency", "centroid_grid_frequency_interval=10", "10,40,20,50:4 170,0,180,10:1 +0")]
    [InlineData("centroid_grid_frequency", "bbox=0,0,90,90", "15,46,16,47:4 +0")]
    public async Task An_aggregation_counts_the_scenes_that_the_search_matches(string name, string query, string expected)
    {
        await LoadScenesAsync();

        var answer = await Client.GetJsonAsync($"collections/{Collection}/aggregate?aggregations={name}&{query}");

        Assert.Equal(expected, Summary(Assert.Single(answer["aggregations"]!.AsArray())!));
    }

    [Fact]
    public async Task Aggregations_asked_for_together_are_what_each_is_alone()
    {
        await LoadScenesAsync();
        var listed = await Client.GetJsonAsync("aggregations");
        string[] names = [.. listed["aggregations"]!.AsArray().Select(one => (string)one!["name"]!).Reverse()];

        var together = await Service.Anonymous.PostAsJsonAsync(
            "aggregate", new { collections = new[] { Collection }, aggregations = names }).JsonAsync();

        Assert.Equal(11, names.Length);
        foreach (var (name, result) in names.Zip(together["aggregations"]!.AsArray()))
        {
            var alone = await Client.GetJsonAsync($"aggregate?collections={Collection}&aggregations={name}");
            Assert.Equal(alone["aggregations"]![0]!.ToJsonString(), result!.ToJsonString());
        }
    }

    [Theory]
    [InlineData("aggregations=pk_frequency", "p_k_frequency")]
    [InlineData("p_k_frequency_interval=0", "p_k_frequency_interval")]
    [InlineData("datetime_frequency_interval=month')--", "datetime_frequency_interval")]
    [InlineData("limit=5", "limit")]
    [InlineData("bbox=1,1,2,2&filter=aoi:clear_percent>5", "aoi:")]
    public async Task What_cannot_be_aggregated_is_refused_by_name(string query, string named) =>
        Assert.Contains(named, await Client.GetAsync($"aggregate?{query}").ProblemAsync());

    [Theory]
    [InlineData("aggregate")]
    [InlineData("aggregations")]
    [InlineData("queryables")]
    public Task A_collection_that_does_not_exist_is_not_found(string route) =>
        Client.GetAsync($"collections/no-such/{route}").ProblemAsync(HttpStatusCode.NotFound);

    private Task LoadScenesAsync() => LoadAsync(
        Measured("a", 0, 0, "preferred", "2024-05-01T00:00:00Z").With("platform", "landsat-8"),
        Measured("b", 4.99, 1, "preferred", "2024-05-31T23:59:59Z"),
        Measured("c", 10, 80, "scattered"),
        Measured("d", 100, 100, "cloudy").With("eo:cloud_cover", 100),
        Shaped("across", JsonNode.Parse("""
            {"type":"MultiPolygon","coordinates":[[[[179,3],[180,3],[180,4],[179,4],[179,3]]],
                                                  [[[-180,3],[-179,3],[-179,4],[-180,4],[-180,3]]]]}
            """)));

    private static string Summary(JsonNode aggregation) => aggregation["buckets"] is JsonArray buckets
        ? string.Join(
            ' ', buckets.Select(bucket => $"{bucket!["key"]}:{bucket["frequency"]}").Append($"+{aggregation["overflow"]}"))
        : $"{aggregation["value"]}";
}
