using Catalog.Cli.Demo;
using Catalog.Domain;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Assess;

public sealed class AssessCommandTests : IDisposable
{
    private static readonly DemoSeason Season = new();

    private readonly TempFolder _folder = new();

    [Fact]
    public void One_bad_file_does_not_stop_the_others_and_lines_keep_their_order()
    {
        string[] paths = [Mask("a.fmask", 20), _folder.File("missing"), Mask("nameless", 1), _folder.Path, Mask("b.fmask", 80)];

        var run = AssessRun.Of([.. paths, "--json"]);

        Assert.Equal(1, run.ExitCode);
        Assert.Equal(paths, run.Lines.Select(line => (string?)line["path"]));
        Assert.Equal([10, null, null, null, 40], run.Lines.Select(line => (double?)line["quality:cloud_percent"]));
        Assert.Equal(
            3, run.Lines.Count(line => (string?)line["quality:status"] == "failed" && line["quality:error"] is not null));
        Assert.Contains("Set --format to one of", run.Errors);
    }

    [Fact]
    public void The_table_has_a_header_and_a_row_for_each_mask()
    {
        var path = Mask("own.tif", 40);

        var lines = AssessRun.Of(path, path, "--format", "cloud=2").Output.TrimEnd().Split('\n');

        Assert.Equal(3, lines.Length);
        Assert.Equal(lines[0].IndexOf("File", StringComparison.Ordinal), lines[1].IndexOf(path, StringComparison.Ordinal));
        Assert.Matches(@"^ 20\.00 +0\.00 .* partial +cloud=2 ", lines[1]);
    }

    [Theory]
    [InlineData("--format", "nonsense", "mask_format")]
    [InlineData("--min-object-pixels", "0", "min_object_pixels")]
    [InlineData("--metadata", "missing.xml", "metadata")]
    public void A_bad_option_stops_the_run_at_once(string option, string value, string field) =>
        Assert.Equal(field, Assert.Throws<InputException>(() => AssessRun.Of("x.tif", option, value)).Field);

    [Fact]
    public void A_mask_and_its_image_make_one_line_and_their_files_are_saved()
    {
        var scene = Season.WriteScene(DemoSeason.DamagedScene, _folder.Path);

        var result = AssessRun.Json(scene.MaskPath, "--image", scene.ImagePath, "--output", _folder.File("out"));

        Assert.Equal(3, (double)result["quality:cloud_percent"]!, 0.2);
        Assert.InRange((double)result["quality:data_loss_percent"]!, 1, 3);
        var saved = Directory.GetFiles(_folder.File("out")).Select(Path.GetFileName).ToHashSet();
        HashSet<string?> expected = ["cloud_classes.tif", "mask_preview.png", "triangulation.png", "zones.geojson"];
        Assert.Superset(expected, saved);
        Assert.Contains("thumbnail.png", saved);
    }

    [Fact]
    public void An_image_alone_gets_an_estimate_that_says_so()
    {
        var image = Season.WriteScene(1, _folder.Path).ImagePath;

        var result = AssessRun.Json("--image", image);

        Assert.True((bool)result["quality:estimated"]!);
        Assert.InRange((double)result["quality:cloud_percent"]!, 10, 35); // The mask says 19; brightness is a rough guide.
        Assert.Equal(0, (double)result["quality:data_loss_percent"]!);
        Assert.Matches(@"(?s)\(estimated\).*\(uncalibrated\)", AssessRun.Of("--image", image).Output);
    }

    public void Dispose() => _folder.Dispose();

    private string Mask(string name, int cloudyColumns) =>
        TestMasks.Write(_folder.File(name), (x, _) => x < cloudyColumns ? 2 : 1)[1..];
}
