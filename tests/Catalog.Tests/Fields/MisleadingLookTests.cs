using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Fields;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;
using Catalog.Tests.Estimating;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Fields;

/// <summary>
/// Masks of 100 x 100 pixels whose top 20 rows may be cloud, each test in a collection and a field set of its own.
/// </summary>
public sealed class MisleadingLookTests : IAsyncLifetime
{
    private const string Scl = "T33TWM_20230501T100031_SCL_20m.tif";

    private readonly string _id = TestCatalog.NewId();
    private readonly TempFolder _folder = new();
    private TestCatalog _catalog = null!;
    private (int Epsg, GeoTransform Transform) _grid = (32633, GeoTransform.NorthUp(500_000, 5_100_000, 20));

    public async ValueTask InitializeAsync() => _catalog = await TestCatalog.SharedAsync();

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_later_processing_wins_though_it_is_cloudier_and_the_earlier_is_named()
    {
        const string Old = "S2A_MSIL2A_20210501T100031_N0300_R122_T33TWM_20210501T130000";
        const string New = "S2A_MSIL2A_20210501T100031_N0500_R122_T33TWM_20230310T010000";
        await AddAsync($"{Old}_SCL.tif", (_, _) => 4);
        await AddAsync($"{New}_SCL.tif", HalfCloudy);
        await SaveFieldAsync(10, 20);

        foreach (var report in (string[])["timeline?", "best?"])
        {
            Assert.Equal($"{New} 50 [\"{_id}/{Old}\"]", await RowsAsync(report, "scene clear_percent superseded_scenes"));
        }

        Assert.Equal("", await RowsAsync("cover?", "scene"));
        Assert.Equal($"{New} [\"{_id}/{Old}\"]", await RowsAsync("cover?aoi_clear_min=50", "scene superseded_scenes"));
    }

    [Fact]
    public async Task Dates_months_and_ranges_of_days_follow_the_time_zone()
    {
        const string Zone = "timezone=Pacific/Auckland";
        await AddAsync("T59GPM_20231231T222541_SCL_20m.tif", (_, _) => 4);
        await SaveFieldAsync(10, 20);

        Assert.Equal("2023-12-01 2023-12-31", await RowsAsync("best?period=month", "period_start date"));
        Assert.Equal("2024-01-01 2024-01-01", await RowsAsync($"best?period=month&{Zone}", "period_start date"));
        Assert.Equal("2023-12-31T22:25:41Z", await RowsAsync($"timeline?datetime=2024-01-01&{Zone}", "datetime"));
        Assert.Equal("", await RowsAsync($"timeline?datetime=../2023-12-31&{Zone}", "date"));
        Assert.Equal("2024-01-01", await RowsAsync($"cover?datetime=../2023-12-31T23:00:00Z&{Zone}", "date"));
        Assert.Equal("2024-01-01 2024-01-31", await RowsAsync($"gaps?datetime=2024-01-01/2024-01-31&{Zone}", "from to"));
        Assert.Equal("2024-01-01", await RowsAsync("timeline?datetime=0001-01-01/9999-12-31&timezone=asia/calcutta", "date"));
        Assert.Contains("2024-01-01", await PrintAsync("--timezone Pacific/Auckland"));
    }

    [Fact]
    public async Task A_scene_with_only_a_date_keeps_it_in_every_zone()
    {
        await AddAsync("day_SCL.tif", (_, _) => 4, ("datetime", "2023-05-01"));
        await SaveFieldAsync(10, 20);

        Assert.Equal("2023-05-01", await RowsAsync("timeline?datetime=2023-05-01&timezone=America/Chicago", "date"));
    }

    [Fact]
    public async Task A_field_that_was_never_imaged_has_no_look()
    {
        await AddAsync("LC09_L2SP_190027_20230501_20230503_02_T1_QA_PIXEL.tif", (x, y) => x >= 50 ? 0 : y < 20 ? 22280 : 21824);
        await SaveFieldAsync(70, 80);

        Assert.Equal("", await RowsAsync("timeline?", "scene"));
    }

    [Fact]
    public async Task A_field_under_a_mask_band_has_no_look()
    {
        const string Name = "S2A_MSIL2A_20230501T100031_N0509_R122_T33TWM_20230501T160000_OCM_v1.tif";
        var bands = _folder.File("bands.tif");
        byte[] Band(Func<int, int, int> valueAt) => [.. Enumerable.Range(0, 10_000).Select(i => (byte)valueAt(i % 100, i / 100))];
        var grid = Crs.Grid(_grid.Epsg, 100, 100, _grid.Transform);
        RasterWriter.Write<byte>(bands, grid, [Band((_, y) => y < 20 ? 1 : 0), Band((x, _) => x < 50 ? 255 : 0)]);
        await Programs.OutputAsync(
            "gdal_translate", "--config", "GDAL_TIFF_INTERNAL_MASK", "YES", "-b", "1", "-mask", "2", bands, _folder.File(Name));
        await _catalog.Client.MeasureAsync(_id, ("mask", $"@{_folder.File(Name)}"));

        await SaveFieldAsync(70, 80);
        Assert.Equal("", await RowsAsync("timeline?", "scene"));
        await SaveFieldAsync(40, 60);
        Assert.Equal("50", await RowsAsync("timeline?", "covered_percent"));
    }

    [Fact]
    public async Task A_look_says_when_its_scene_has_warnings()
    {
        var item = await AddAsync("T33TWM_20230501T100031_OCM_v1.tif", (x, y) => x < 50 && y < 10 ? 1 : 0);
        await SaveFieldAsync(10, 20);
        var warnings = item["properties"]![QualityProperties.Warnings]!;
        var code = (string)warnings[0]!;

        foreach (var report in (string[])["timeline?", "best?", "gaps?", "cover?"])
        {
            Assert.Equal(warnings.ToJsonString(), await RowsAsync(report, "warnings"));
            Assert.Matches(
                $",{code}(,http[^,]+)?\r\n$",
                await _catalog.Client.GetStringAsync($"fields/{_id}/{report}collections={_id}&f=csv"));
        }

        Assert.Contains(QualityWarnings.Explain(code), await PrintAsync(""));
    }

    [Theory]
    [InlineData("green red nir swir16", "[]")]
    [InlineData("blue green red nir", """["estimate_uncertain"]""")]
    public async Task A_look_at_snow_says_when_its_estimate_is_in_doubt(string bands, string warnings)
    {
        var image = new SpectralFiles<float>(_ => Spectra.Snow, (_, value) => value).Write(_folder.File("a.tif"), bands, bands);
        await _catalog.Client.MeasureAsync(_id, ("id", "a"), ("datetime", "2023-02-01"), ("image", $"@{image}"));
        await SaveFieldAsync(10, 20);

        Assert.Equal(warnings, await RowsAsync("timeline?", "warnings"));

        // As release 1.0.0 stored its estimates.
        await _catalog.Settings.SqlAsync(
            $"UPDATE scenes SET properties = properties - 'quality:estimate_confidence' WHERE collection_id = '{_id}'");
        Assert.Equal("""["estimate_uncertain"]""", await RowsAsync("timeline?", "warnings"));
    }

    [Fact]
    public async Task A_look_says_when_its_scene_spans_days()
    {
        await AddAsync(Scl, (_, _) => 4);
        await SaveFieldAsync(10, 20);
        var properties = new { start_datetime = "2023-05-01T00:00:00Z", end_datetime = "2023-05-16T00:00:00Z" };
        var scene = await RowsAsync("timeline?", "scene");
        await _catalog.Client.PatchAsJsonAsync($"collections/{_id}/items/{scene}", new { properties }).JsonAsync();

        Assert.Equal("""["spans_days"]""", await RowsAsync("timeline?", "warnings"));
    }

    [Theory]
    [InlineData(4326, 170, -10, 0.2)]
    [InlineData(4326, 179.95, -16, 0.001)]
    [InlineData(4326, -180.05, -16, 0.001)]
    [InlineData(4326, 300, 10, 0.01)]
    [InlineData(4269, 179.95, 52, 0.001)]
    [InlineData(32601, 165_000, 10_000, 20)]
    [InlineData(32760, 818_500, 8_120_000, 20)]
    [InlineData(3857, 20_036_500, -1_900_000, 20)]
    [InlineData(3857, -20_038_500, -1_900_000, 20)]
    [InlineData(6933, 17_366_500, -1_900_000, 20)]
    [InlineData(3832, 3_338_500, -1_900_000, 20)]
    [InlineData(3832, 20_036_500, 4_000_000, 20)]
    [InlineData(3460, 2_132_000, 4_000_000, 20)]
    [InlineData(3031, -1_000, -1_300_000, 20)]
    [InlineData(3413, -2_000_000, 2_000_000, 40_000)]
    [InlineData(3413, -5_000_000, 5_000_000, 100_000)]
    public async Task A_field_is_found_on_either_side_of_180_and_across_it(int epsg, double west, double north, double pixel)
    {
        _grid = (epsg, GeoTransform.NorthUp(west, north, pixel));
        await AddAsync(Scl, HalfCloudy);
        var item = await _catalog.Client.GetJsonAsync($"collections/{_id}/items/T33TWM_20230501T100031");

        foreach (var left in (int[])[2, 18, 48, 90])
        {
            await SaveFieldAsync(left, left + 4, top: 18, bottom: 22);
            Assert.Equal("50 100", await RowsAsync("timeline?", "cloud_percent covered_percent"));
        }

        // Its own footprint, sent with it, must cut nothing away.
        var metadata = TestItems.Make("again", "2023-05-02T10:00:00Z");
        metadata["geometry"] = item["geometry"]!.DeepClone();
        metadata.Remove("bbox");
        await File.WriteAllTextAsync(_folder.File("item.json"), metadata.ToJsonString());
        var again = await AddAsync("again_OCM_v1.tif", (x, _) => x < 25 ? 1 : 0, ("metadata", $"@{_folder.File("item.json")}"));
        Assert.Equal(25, (double)again["properties"]![QualityProperties.CloudPercent]!, 0.1);
    }

    [Fact]
    public async Task A_half_orbit_is_found_under_its_swath_and_nowhere_else()
    {
        var item = TestItems.Make("orbit", "2023-05-01T10:00:00Z");
        item.Remove("bbox");
        item["geometry"] = JsonNode.Parse(
            """
            {"type": "Polygon", "coordinates": [[[-150,62],[-90,68],[-20,30],[-20,-60],[-80,-86],[-170,-82],[170,-82],[110,-67],
             [40,-59],[10,-20],[10,70],[90,87],[153,71],[178,70],[-178,69],[-150,62]]]}
            """);
        await _catalog.Client.LoadAsync(_id, item);
        async Task<int> CountAsync(string bbox) =>
            (await _catalog.Client.GetJsonAsync($"search?collections={_id}&bbox={bbox}"))["features"]!.AsArray().Count;

        Assert.Equal((1, 0), (await CountAsync("-6,-7,-5,-6"), await CountAsync("-100,0,-99,1")));
    }

    private static int HalfCloudy(int x, int y) => y < 20 ? 9 : 4;

    private async Task<JsonNode> AddAsync(string name, Func<int, int, int> valueAt, params (string, string)[] parts)
    {
        ushort[] pixels = [.. Enumerable.Range(0, 10_000).Select(i => (ushort)valueAt(i % 100, i / 100))];
        RasterWriter.Write<ushort>(_folder.File(name), Crs.Grid(_grid.Epsg, 100, 100, _grid.Transform), [pixels]);
        var item = await _catalog.Client.MeasureAsync(_id, [("mask", $"@{_folder.File(name)}"), .. parts]);
        Assert.Null((string?)item["properties"]![QualityProperties.Error]);
        return item;
    }

    private async Task SaveFieldAsync(int left, int right, int top = 10, int bottom = 30)
    {
        (int X, int Y)[] corners = [(left, top), (left, bottom), (right, bottom), (right, top), (left, top)];
        var ring = corners.Select(corner => _grid.Transform.ToWorld(corner.X, corner.Y))
            .Select(point => Projection.For(_grid.Epsg).ToLonLat(point.X, point.Y))
            .Select(point => new JsonArray(Math.IEEERemainder(point.Lon, 360), point.Lat));
        var field = new JsonObject { ["type"] = "Polygon", ["coordinates"] = new JsonArray(new JsonArray([.. ring])) };
        await _catalog.Client.PutAsync($"fields/{_id}", Farm.FileOf(("field", field))).JsonAsync();
    }

    private Task<string> RowsAsync(string report, string columns) => Farm.RowsAsync(_catalog.Client, _id, report, columns);

    private async Task<string> PrintAsync(string options)
    {
        var output = new StringWriter();
        await FieldsCommand.Create().Parse($"timeline {_id} --collection {_id} --url {_catalog.Url} {options}")
            .InvokeAsync(new InvocationConfiguration { Output = output, EnableDefaultExceptionHandler = false });
        return output.ToString();
    }
}
