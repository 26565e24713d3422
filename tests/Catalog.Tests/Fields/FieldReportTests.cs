using System.CommandLine;
using System.Net;
using Catalog.Cli.Fields;
using Catalog.Infrastructure.Fields;
using Catalog.Tests.Support;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Catalog.Tests.Fields;

public class FieldReportTests
{
    [Fact]
    public async Task A_timeline_has_every_pass_and_overlapping_tiles_are_one_look()
    {
        var farm = await Farm.SharedAsync();

        var csv = await farm.Catalog.Anonymous.GetStringAsync($"fields/{farm.Id}/timeline?collections={farm.Id}&field=1&f=csv");

        var lines = csv.Replace(farm.Id, "c").TrimEnd().ReplaceLineEndings("\n").Split('\n');
        Assert.Equal(
            """
            field,name,date,datetime,collection,scene,other_scenes,clear%,cloud%,shadow%,snow%,covered%,superseded_scenes,warnings
            1,Северное,2024-05-06,2024-05-06T10:00:00Z,c,cloudy-but-open,,100,0,0,0,100,,
            1,Северное,2024-05-08,2024-05-08T10:00:00Z,c,fine-but-hidden,,0,100,0,0,100,,
            1,Северное,2024-05-14,2024-05-14T10:00:00Z,c,mixed,,50,20,30,10,100,,
            1,Северное,2024-05-21,2024-05-21T10:00:00Z,c,sliver,,10,0,0,0,10,,
            1,Северное,2024-06-03,2024-06-03T10:00:00Z,c,west,c/east,100,0,0,0,100,,
            """,
            string.Join('\n', lines.Select(line => line[..line.LastIndexOf(',')])).Replace("_percent", "%"));
        Assert.EndsWith(",href", lines[0]);
        Assert.EndsWith($",{farm.Catalog.Url}collections/c/items/west", lines[^1]);
    }

    [Fact]
    public async Task A_mostly_empty_scene_that_touches_the_field_is_never_its_best_even_in_a_week_with_no_other() =>
        Assert.Equal(
        "2024-05-06 cloudy-but-open; 2024-05-13 mixed; 2024-06-03 west", await RowsAsync("best?field=1", "period_start scene"));

    [Theory]
    [InlineData("best?period=month", "field scene", "1 cloudy-but-open; 1 west; 2 fine-but-hidden; 2 west")]
    [InlineData("timeline?aoi_clear_min=90&field_name==South", "date", "2024-05-08; 2024-06-03")]
    [InlineData("timeline?combine=true&datetime=2024-05-06/2024-05-14", "field clear_percent", "0 50; 0 50; 0 25")]
    [InlineData("gaps?", "days from to clear_looks looks", "28 2024-05-06 2024-06-03 2 5; 26 2024-05-08 2024-06-03 2 4")]
    [InlineData("gaps?field=1&aoi_clear_min=50", "days from", "20 2024-05-14")]
    [InlineData("gaps?field=1&aoi_cloud_max=20", "days from", "20 2024-05-14")]
    [InlineData("gaps?field=1&datetime=2024-04-01/2024-06-30", "days from to", "35 2024-04-01 2024-05-06")]
    [InlineData("cover?datetime=2024-05-01/2024-05-31", "scene fields", "cloudy-but-open [1]; fine-but-hidden [2]")]
    [InlineData("cover?datetime=2024-06-01/..", "scene fields", "west [1,2]; east [1]")]
    public async Task Reports_answer_for_the_chosen_fields_and_days(string report, string columns, string expected) =>
        Assert.Equal(expected, await RowsAsync(report, columns));

    [Fact]
    public async Task A_report_says_what_it_could_not_see()
    {
        var farm = await Farm.SharedAsync();
        var url = $"fields/{farm.Id}/cover?collections={farm.Id}&datetime=2024-05-07/2024-05-31";

        var report = await farm.Client.GetJsonAsync(url);

        Assert.Equal(("[1]", 1), (report["unseen_fields"]!.ToJsonString(), (int)report["scenes_without_mask"]!));
        Assert.EndsWith("\r\n,,,,1,,\r\n", await farm.Client.GetStringAsync($"{url}&f=csv"));
    }

    [Fact]
    public async Task A_field_name_is_not_a_formula_in_CSV()
    {
        var farm = await Farm.SharedAsync();

        Assert.Contains("\r\n2,'=South,", await farm.Client.GetStringAsync($"fields/{farm.Id}/gaps?f=csv"));
    }

    [Theory]
    [InlineData("timeline?clear=90", HttpStatusCode.BadRequest, "'clear'")]
    [InlineData("timeline?aoi_clear_min=900", HttpStatusCode.BadRequest, "0 to 100")]
    [InlineData("timeline?field=one", HttpStatusCode.BadRequest, "whole number")]
    [InlineData("timeline?filter=aoi:snow_percent<1", HttpStatusCode.BadRequest, "not aoi: filters")]
    [InlineData("best?timezone=NZST", HttpStatusCode.BadRequest, "IANA name")]
    [InlineData("best?period=year", HttpStatusCode.BadRequest, "week or month")]
    [InlineData("gaps?field=1,9", HttpStatusCode.NotFound, "no field 9")]
    [InlineData("gaps?field_name=West", HttpStatusCode.NotFound, "no field 'West'")]
    public async Task A_bad_request_is_refused_with_its_cause(string report, HttpStatusCode status, string cause)
    {
        var farm = await Farm.SharedAsync();

        Assert.Contains(cause, await farm.Client.GetAsync($"fields/{farm.Id}/{report}").ProblemAsync(status));
    }

    [Fact]
    public async Task The_picture_shows_the_mask_around_the_field_and_its_outline()
    {
        var farm = await Farm.SharedAsync();
        string Url(string scene) => $"collections/{farm.Id}/items/{scene}/field_picture?field_set={farm.Id}&field=1";

        using var picture = Image.Load<Rgba32>(await farm.Client.GetByteArrayAsync(Url("mixed")));

        // The view is mask columns 243 to 267: cloud, the outline at 250, shadow, snow, clear.
        double[] columns = [245, 250, 253, 255.5, 258];
        Assert.Equal(
            ["FFFFFFFF", "FF8C00FF", "141B2DFF", "56B4E9FF", "4A7066FF"],
            columns.Select(column => picture[(int)((column - 243) / 24 * FieldPicture.Side), FieldPicture.Side / 2].ToHex()));
        Assert.Contains("no measured", await farm.Client.GetAsync(Url("no-mask")).ProblemAsync(HttpStatusCode.NotFound));
    }

    [Fact]
    public async Task The_command_line_prints_a_report_as_a_table()
    {
        var farm = await Farm.SharedAsync();
        var output = new StringWriter();

        await FieldsCommand.Create()
            .Parse($"timeline {farm.Id} --collection {farm.Id} --field 2 --clear-min 90 --url {farm.Catalog.Url}")
            .InvokeAsync(new InvocationConfiguration { Output = output, EnableDefaultExceptionHandler = false });

        Assert.Equal(
            """
            field  name    date        scene            clear%  cloud%  shadow%  snow%  covered%
                2  =South  2024-05-08  fine-but-hidden   100.0     0.0      0.0    0.0     100.0
                2  =South  2024-06-03  west              100.0     0.0      0.0    0.0     100.0
            Scenes over these fields that have no measured mask, and are left out: 1
            """,
            output.ToString().TrimEnd());
    }

    private static async Task<string> RowsAsync(string report, string columns)
    {
        var farm = await Farm.SharedAsync();
        return await Farm.RowsAsync(farm.Client, farm.Id, report, columns);
    }
}
