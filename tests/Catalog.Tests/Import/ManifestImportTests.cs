using Catalog.Domain.Text;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

public class ManifestImportTests : ImportTest
{
    [Theory]
    [InlineData("utf-8", """
        id,mask,mask_format,datetime,cloud_cover,farm,plot,area,bbox
        Süd,masks/1.tif,fmask,2024-05-31T10:30:00Z,12.5,"Müller, Hof",007,1.5,"15,46,16,47"
        Nord,masks/2.tif,fmask,2024-06-02T00:00:00Z,-1,,8,2,
        """)]
    [InlineData("utf-16", """
        Scenes of 2024;;;

        Scene ID;Mask Path;Format;Date;Time;Cloud Cover;FARM;Plot;Area;WKT
        ;;;;;
        Süd ; masks\1.tif ;FMASK;31/05/2024;10:30 AM;12,5 %;Müller, Hof;007;1,5;POLYGON((15 46,16 46,16 47,15 47,15 46))
        Nord;masks\2.tif;Fmask;02/06/2024;;n/a;;8;2;
        """)]
    public async Task A_manifest_gives_the_same_scenes_however_it_was_saved(string encoding, string text)
    {
        Mask("masks/1.tif", 10);
        Mask("masks/2.tif", 20);
        await File.WriteAllTextAsync(PathOf("scenes.csv"), text, TextDecoder.CodePage(encoding));

        await ImportAsync(PathOf("scenes.csv"), "--wait");

        var scenes = await ScenesAsync();
        string[] names = ["datetime", "eo:cloud_cover", "quality:cloud_percent", "farm", "plot", "area"];
        string Row(string id) => string.Join('|', names.Select(name => scenes[id]["properties"]![name]));
        Assert.Equal("2024-05-31T10:30:00Z|12.5|10.0|Müller, Hof|007|1.5", Row("Süd"));
        Assert.Equal("2024-06-02T00:00:00Z|20.0|20.0||8|2", Row("Nord"));
        Assert.Equal("[15,46,16,47]", scenes["Süd"]["bbox"]!.ToJsonString());
    }

    [Fact]
    public async Task A_mask_at_an_address_takes_its_band_from_its_row_alone()
    {
        var manifest = Write("scenes.csv", """
            id,mask,mask_band,date
            single,https://masks.example/a_SCL.tif,,2024-05-31
            stack,https://masks.example/b.tif,4,2024-06-02
            """);

        var output = await ImportAsync(manifest, "--mask-band", "2");

        var scenes = await ScenesAsync();
        string? BandOf(string id) => (string?)scenes[id]["assets"]!["mask"]!["quality:mask_band"];
        Assert.Equal((null, "4"), (BandOf("single"), BandOf("stack")));
        Assert.Contains("--mask-band is for local stacks", output);
    }

    [Fact]
    public async Task A_workbook_gives_its_dates_and_numbers_as_they_are_stored()
    {
        await File.WriteAllBytesAsync(PathOf("m.xlsx"), TestWorkbook.Of(
            [["Read me first"]],
            [
                ["Scenes of 2024"],
                [],
                ["ID", "Date", "Time", "Cloud cover", "Area", "Plot"],
                [20240201, new DateTime(2024, 2, 1), new TimeOnly(10, 30), 0.07m, 1.125, "007"],
                ["b", new DateTime(2024, 3, 4, 5, 6, 7), null, 12.5, "2.200,75", 8],
            ],
            [["id"], ["c"]]));

        var output = await ImportAsync(PathOf("m.xlsx"));

        var scenes = await ScenesAsync();
        string[] names = ["datetime", "eo:cloud_cover", "area", "plot"];
        string Row(string id) => string.Join('|', names.Select(name => scenes[id]["properties"]![name]!.ToJsonString()));
        Assert.Equal("\"2024-02-01T10:30:00Z\"|7.0|1.125|\"007\"", Row("20240201"));
        Assert.Equal("\"2024-03-04T05:06:07Z\"|12.5|2200.75|\"8\"", Row("b"));
        Assert.Contains("'Sheet3'", output);
    }

    [Fact]
    public async Task Grouped_numbers_are_numbers_and_a_column_that_turns_into_text_says_why()
    {
        var output = await ImportAsync(Write("m.csv", """
            id,date,area,yield,waves
            a,2024-05-01,"1,250.5",7.5,"490,560,665"
            b,2024-05-01,"2.200,75",7.5 t,
            """));

        var scenes = await ScenesAsync();
        Assert.Equal([1250.5, 2200.75], "ab".Select(id => (double)scenes[$"{id}"]["properties"]!["area"]!));
        Assert.Equal("490,560,665", (string?)scenes["a"]["properties"]!["waves"]);
        Assert.Contains("line 3: '7.5 t' is not plainly a number, so 'yield' is text", output);
        Assert.Contains("line 2: '490,560,665'", output);
    }

    [Fact]
    public async Task What_is_ambiguous_fails_until_an_option_settles_it()
    {
        await File.WriteAllTextAsync(PathOf("m.csv"), "id,date\nполе,01/02/2024", TextDecoder.CodePage("windows-1251"));

        Assert.Contains("line 2: the text is not valid UTF-8", await FailedImportAsync(PathOf("m.csv")));
        Assert.Contains("'01/02/2024' is ambiguous", await FailedImportAsync(PathOf("m.csv"), "--encoding", "cp1251"));
        await ImportAsync(PathOf("m.csv"), "--encoding", "cp1251", "--date-order", "dmy");

        Assert.Equal("2024-02-01T00:00:00Z", (string?)(await ScenesAsync())["поле"]["properties"]!["datetime"]);
    }

    [Fact]
    public async Task A_bad_row_is_named_by_its_line_and_the_others_are_stored()
    {
        var manifest = Write("m.csv", """
            id,date,mask,cloud_cover,geometry
            good,2024-05-01,,,
            absent,2024-05-01,none_fmask.tif,,
            cover,2024-05-01,,250,
            good,2024-05-02,,,
            shape,2024-05-01,,,POLYGON((
            ..,2024-05-01,,,
            two,2024-05-01,,,POINT(1 2) POINT(3 4)
            """);

        var output = await FailedImportAsync(manifest);

        string[] causes =
        [
            "line 3: .*missing", "line 4: .*over 100", "line 5: .*taken by .*line 2", "line 6: .*WKT", "line 7: .*cannot be",
            "line 8: .*WKT",
        ];
        Assert.All(causes, cause => Assert.Matches(cause, output));
        Assert.Equal(["good"], (await ScenesAsync()).Keys);
    }
}
