using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Api.Fields;
using Catalog.Domain.Items;
using Catalog.Tests.Fields;
using Catalog.Tests.Imaging;
using Catalog.Tests.Support;

namespace Catalog.Tests.Stac;

public sealed class RealNumberTests : ServiceTest
{
    [Fact]
    public async Task Gdal_types_every_real_measure_as_real_though_the_first_scene_has_whole_values()
    {
        var mask = TestMasks.Write(Folder.File("fmask.tif"), (_, _) => 1);
        var image = Folder.Image("image.tif", (x, y) => 40 + ((x ^ y) % 64));
        var scene = await Client.MeasureAsync(Collection, ("mask", mask), ("image", $"@{image}"), ("datetime", "2024-06-01"));
        var page = await Client.GetStringAsync($"search?collections={Collection}&bbox=15.01,46.01,15.02,46.02&aoi_clear_min=1");
        await File.WriteAllTextAsync(Folder.File("page.json"), page);

        var columns = await Programs.OutputAsync("ogrinfo", "-al", "-so", Folder.File("page.json"));

        var reals = QualityExtension.Properties.Where(property => property.Type == "number")
            .Select(property => property.Name)
            .Where(name => scene["properties"]![name] is not null)
            .ToList();
        Assert.Contains("quality:data_loss_percent", reals);
        Assert.All([.. reals, "eo:cloud_cover", "aoi:cloud_percent"], name => Assert.Contains($"{name}: Real ", columns));
        Assert.Contains("quality:cloud_objects: Integer ", columns);
        Assert.Contains("proj:transform: RealList", columns);
    }

    [Fact]
    public async Task Whole_hectares_and_shares_of_a_field_are_written_as_reals()
    {
        var farm = await Farm.SharedAsync();

        var report = await farm.Client.GetStringAsync($"fields/{farm.Id}/timeline?collections={farm.Id}&field=1");
        var field = JsonSerializer.Serialize(new FieldProperties("North", 9, new JsonObject()));

        Assert.Contains("\"clear_percent\":100.0,\"cloud_percent\":0.0,", report);
        Assert.Contains("\"field\":1,", report);
        Assert.Contains(":9.0,", field);
    }

    [Theory]
    [InlineData("quality:acutance", 1610.1929306853, "1610.19")]
    [InlineData("quality:data_loss_percent", 0.0000123456789, "1.23457E-05")]
    [InlineData("quality:mos", 4.9999999, "5.0")]
    [InlineData("quality:cloud_percent", 0, "0.0")]
    [InlineData("quality:plot_metres", 1234.5678, "1234.5678")]
    [InlineData("quality:cloud_objects", 3, "3")]
    [InlineData("eo:cloud_cover", 7, "7.0")]
    [InlineData("eo:cloud_cover", 7.123456789, "7.123456789")]
    [InlineData("gsd", 10, "10")]
    public async Task Restored_values_are_written_as_measured_ones_are(string name, double value, string expected)
    {
        await Client.LoadAsync(Collection, TestItems.Make("a").With(name, value));

        var item = await Client.GetStringAsync($"collections/{Collection}/items/a");

        Assert.Equal(expected, Regex.Match(item, $"\"{name}\":([^,}}]+)").Groups[1].Value);
    }
}
