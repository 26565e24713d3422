using System.Text.Json;
using Catalog.Cli.Demo;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;

namespace Catalog.Tests.Demo;

public sealed class DemoSeasonTests : IDisposable
{
    private static readonly DemoSeason Season = new();

    private readonly TempFolder _folder = new();

    [Fact]
    public void The_first_scenes_already_show_all_four_classes() =>
        Assert.Equal(Suitability.All.Order(), Enumerable.Range(0, 4).Select(index => Measure(index).Suitability).Order());

    [Fact]
    public void Two_scenes_share_P_and_differ_in_K()
    {
        var (strewn, gathered) = (Measure(16), Measure(20));

        Assert.Equal(strewn.CloudPercent, gathered.CloudPercent, 0.1);
        Assert.True(strewn.Concentration > 70 && gathered.Concentration < 45);
    }

    [Fact]
    public void A_scene_is_the_same_on_every_run()
    {
        var first = File.ReadAllBytes(Season.WriteScene(7, _folder.Path).ImagePath);

        Assert.Equal(first, File.ReadAllBytes(new DemoSeason().WriteScene(7, _folder.Path).ImagePath));
    }

    [Fact]
    public void There_are_twelve_fields_and_the_first_lies_on_every_tile()
    {
        var fields = Season.Fields()["features"]!.AsArray();
        var first = GeoJson.Read(JsonSerializer.SerializeToElement(fields[0]!["geometry"]), "field");

        Assert.Equal(12, fields.DistinctBy(field => (string?)field!["id"]).Count());
        Assert.All(
            Enumerable.Range(0, 4).Select(Read), scene => Assert.True(MaskFootprint.Of(scene.Mask, scene.Grid)!.Contains(first)));
    }

    public void Dispose() => _folder.Dispose();

    private DecodedMask Read(int index)
    {
        var path = Season.WriteScene(index, _folder.Path).MaskPath;
        return MaskReader.Read(path, Path.GetFileName(path));
    }

    private CloudMeasures Measure(int index)
    {
        var scene = Read(index);
        return CloudAnalysis.Of(scene.Mask, scene.Grid).Measures;
    }
}
