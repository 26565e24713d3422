using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Infrastructure.Collections;
using Catalog.Tests.Assess;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Collections;

public sealed class CloudSettingsTests : ServiceTest
{
    private string Route => $"collections/{Collection}/settings/cloud";

    /// <summary>Every stored result is stamped with a hash of this text.</summary>
    [Fact]
    public void The_default_settings_are_stored_as_release_1_stored_them() => Assert.Equal(
        """{"min_object_pixels":1,"preferred_p_max":15,"partial_p_max":25,"k_max":45}""",
        CloudSettingsJson.Write(CloudSettings.Default));

    [Fact]
    public async Task Another_ratio_or_plot_size_makes_scenes_stale_and_their_Items_then_name_it()
    {
        var scene = await Client.MeasureAsync(Collection, ("mask", Specks()), ("id", "specks"), ("datetime", "2024-06-01"));
        Assert.Equal(("inverse", 0, "preferred", 500, 79.3388), Summary(scene["properties"]!));

        Assert.Equal(0, await ReprocessWithAsync(new { concentration_ratio = "inverse", plot_metres = 500.0 }));
        Assert.Equal(1, await ReprocessWithAsync(new { concentration_ratio = "printed" }));
        Assert.Equal(1, await ReprocessWithAsync(new { concentration_ratio = "printed", plot_metres = 1200 }));

        scene = await Client.GetJsonAsync($"collections/{Collection}/items/specks");
        Assert.Equal(("printed", 64, "scattered", 1200, 0), Summary(scene["properties"]!));
        Assert.NotEmpty((await Client.GetJsonAsync($"{scene["assets"]!["zones"]!["href"]}"))["features"]!.AsArray());
        Assert.Equal(1200, (double)(await Client.GetJsonAsync(Route))["plot_metres"]!);
    }

    [Fact]
    public void Assess_takes_the_same_settings()
    {
        var mask = Specks()[1..];

        var result = AssessRun.Json(mask, "--concentration-ratio", "printed", "--plot-metres", "1200");

        Assert.Equal(("printed", 64, "scattered", 1200, 0), Summary(result));
        Assert.Equal(250.5, (double)AssessRun.Json(mask, "--plot-metres", "250,5")["quality:plot_metres"]!);
        Assert.Equal("plot_metres", Assert.Throws<InputException>(() => AssessRun.Of(mask, "--plot-metres", "NaN")).Field);
    }

    [Theory]
    [InlineData("""{"concentration_ratio": "paper"}""", "inverse or printed")]
    [InlineData("""{"concentration_ratio": null}""", "concentration_ratio")]
    [InlineData("""{"plot_metres": 0.5}""", "from 10 to 100,000 metres")]
    [InlineData("""{"plot_meters": 250}""", "plot_meters")]
    public async Task A_wrong_setting_is_refused_and_the_old_ones_stand(string body, string cause)
    {
        Assert.Contains(cause, await Client.PutAsync(Route, new StringContent(body)).ProblemAsync());

        var settings = await Client.GetJsonAsync(Route);
        Assert.Equal(("inverse", 500), ((string?)settings["concentration_ratio"], (double)settings["plot_metres"]!));
    }

    private static (string? Ratio, double K, string? Suitability, double PlotMetres, double ClearPlots) Summary(JsonNode of) => (
        (string?)of["quality:concentration_ratio"],
        (double)of["quality:cloud_concentration"]!,
        (string?)of["quality:suitability"],
        (double)of["quality:plot_metres"]!,
        (double)of["quality:clear_plot_percent"]!);

    /// <summary>Five by five single pixels, 1,200 m apart: too sparse for the inverse ratio, and not for the printed.</summary>
    private string Specks() => TestMasks.Write(Folder.File("specks.fmask.tif"), (x, y) => x % 40 == 0 && y % 40 == 0 ? 2 : 1);

    private async Task<int> ReprocessWithAsync(object settings)
    {
        await Client.PutAsJsonAsync(Route, settings).JsonAsync();
        var run = await Client.EndOfRunAsync(await Client.StartRunAsync("stale", new { collections = new[] { Collection } }));
        return (int)run["total"]!;
    }
}
