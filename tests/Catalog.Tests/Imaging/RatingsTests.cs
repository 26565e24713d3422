using System.Text;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Imaging;

/// <summary>Synthetic ratings that are exactly 1 + 2 × acutance / 255 + saturation / 255.</summary>
public class RatingsTests : ServiceTest
{
    private static readonly string[] AttributeNames = ["acutance", "noise", "saturation", "illumination", "dynamic_range"];

    private readonly List<(string Id, double Rating)> _scenes = [];

    private string Url => $"collections/{Collection}/settings/imaging";

    [Fact]
    public async Task Ratings_refit_the_weights_and_are_judged_on_held_out_scenes()
    {
        await LoadAsync();

        var report = await PostAsync("id,rating,sigma\nghost,3,0.1\n" + Rows(scene => $"{scene.Id},{scene.Rating},0.1"))
            .JsonAsync();

        Assert.Equal(1, (double)report["held_out"]!["pearson"]!, 1e-9);
        Assert.Equal(0, (double)report["held_out"]!["outlier_ratio"]!);
        Assert.True((double)report["uncalibrated"]!["rmse"]! > 0.5);
        Assert.Equal("The collection has no such scene.", (string?)report["skipped"]!["ghost"]);
        Assert.Equal(2, (double)(await Client.GetJsonAsync(Url))["mos_weights"]!["acutance"]!, 1e-4);
    }

    [Fact]
    public async Task A_spreadsheet_with_a_row_for_each_rater_on_its_own_scale_gives_the_same_weights()
    {
        await LoadAsync();
        var rows = Rows(
            scene => string.Join("\r\n", new[] { -2, 2 }.Select(bias => $"{scene.Id};r{bias};{(scene.Rating - 1) * 25 + bias}")));

        var report = await PostAsync(
            $"Our ratings\r\n\r\nScene ID;Rater;Score\r\n{rows.Replace('.', ',')}", "?worst=0&best=100&dry_run=true",
            Encoding.Unicode)
            .JsonAsync();

        Assert.Equal(2, (double)report["weights"]!["acutance"]!, 1e-4);
        Assert.Equal(0, (double)report["held_out"]!["outlier_ratio"]!);
        Assert.Null((await Client.GetJsonAsync(Url))["mos_weights"]);
    }

    [Fact]
    public async Task A_workbook_gives_the_same_weights()
    {
        await LoadAsync();
        object?[][] sheet = [["Scene", "Rating"], .. _scenes.Select(scene => new object?[] { scene.Id, scene.Rating })];

        var report = await Client.PostAsync($"{Url}/ratings", new ByteArrayContent(TestWorkbook.Of([sheet]))).JsonAsync();

        Assert.Equal(2, (double)report["weights"]!["acutance"]!, 1e-4);
    }

    [Theory]
    [InlineData("id,rating\ns1,70", "line 2 has the rating")]
    [InlineData("id,rating\ns1,good", "line 2")]
    [InlineData("id,rating\n,3", "no scene id")]
    [InlineData("id,stars\ns1,3", "column for the rating")]
    [InlineData("id,rating\ns1,3", "at least 8")]
    [InlineData("id,rating\ns1.tif,3", "no such scene")]
    public async Task Unusable_ratings_are_refused_with_the_cause(string csv, string cause)
    {
        await LoadAsync();

        Assert.Contains(cause, await PostAsync(csv).ProblemAsync());
    }

    private string Rows(Func<(string Id, double Rating), string> row) => string.Join('\n', _scenes.Select(row));

    private Task<HttpResponseMessage> PostAsync(string csv, string query = "", Encoding? encoding = null) =>
        Client.PostAsync(
            $"{Url}/ratings{query}",
            new ByteArrayContent([.. encoding?.Preamble.ToArray() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(csv)]));

    private Task LoadAsync()
    {
        var random = new Random(3);
        var items = new List<JsonNode>();
        for (var i = 0; i < 12; i++)
        {
            var values = Array.ConvertAll(AttributeNames, _ => 20 + 200 * random.NextDouble());
            var properties = new JsonObject { ["datetime"] = "2024-06-01T10:00:00Z", ["quality:status"] = "done" };
            AttributeNames.Zip(values).ToList().ForEach(attribute => properties[$"quality:{attribute.First}"] = attribute.Second);
            _scenes.Add(($"s{i}", 1 + (2 * values[0] + values[2]) / 255));
            items.Add(new JsonObject { ["type"] = "Feature", ["id"] = $"s{i}", ["properties"] = properties });
        }

        return Client.LoadAsync(Collection, items);
    }
}
