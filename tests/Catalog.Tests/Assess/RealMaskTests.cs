using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;

namespace Catalog.Tests.Assess;

/// <summary>Providers' masks against an independent implementation, and against the providers' own figures.</summary>
public sealed class RealMaskTests
{
    [Fact]
    public void Every_raster_mask_is_recognised_by_name_and_matches_the_reference()
    {
        var rows = Expected().Where(row => row["cloud_percent"] != "").ToList();

        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            // That model's output has no file name of its own.
            var result = row["format"] == "omnicloudmask"
                ? AssessRun.Json(row["path"], "--format", row["format"])
                : AssessRun.Json(row["path"]);
            using var raster = Raster.Open(row["path"], "mask");
            var kTolerance = raster.Width < 200 ? 3 : 0.5;

            Assert.Equal(row["format"], (string?)result["quality:mask_format"]);
            AssertNear(row["cloud_percent"], result["quality:cloud_percent"], 0.01);
            AssertNear(row["cloud_concentration"], result["quality:cloud_concentration"], kTolerance);
            AssertNear(row["cloud_concentration_printed"], result["quality:cloud_concentration_printed"], kTolerance);
            AssertNear(row["cloud_objects"], result["quality:cloud_objects"], 0);
            AssertNear(row["shadow_percent"], result["quality:shadow_percent"], 0.01);
            AssertNear(row["clear_plot_percent"], result["quality:clear_plot_percent"], 0.01);
        });
    }

    [Fact]
    public void P_is_the_providers_figure_once_formats_with_no_fill_have_their_footprint()
    {
        var rows = Expected().Where(row => row["provider_cloud_cover"] != "").ToList();

        Assert.Contains(rows, row => row["format"] == "sentinel2-gml");
        Assert.All(rows, row =>
        {
            var metadata = Directory.GetFiles(Path.GetDirectoryName(row["path"])!, "*MTD_*L1C*.xml")
                .Where(path => row["cloud_percent_of_imaged_area"] != "")
                .SelectMany(path => new[] { "--metadata", path });

            AssertNear(row["provider_cloud_cover"], AssessRun.Json([row["path"], .. metadata])["quality:cloud_percent"], 0.3);
        });
    }

    private static IEnumerable<Dictionary<string, string>> Expected()
    {
        var lines = File.ReadAllLines(SharedData.PathOf("data/expected.tsv"));
        foreach (var line in lines.Skip(1))
        {
            var row = lines[0].Split('\t').Zip(line.Split('\t')).ToDictionary();
            row["path"] = SharedData.PathOf($"data/{row["path"]}");
            yield return row;
        }
    }

    private static void AssertNear(string expected, JsonNode? actual, double tolerance)
    {
        Assert.Equal(expected == "", actual is null);
        if (actual is not null)
        {
            Assert.Equal(double.Parse(expected, CultureInfo.InvariantCulture), (double)actual, tolerance);
        }
    }
}
