using System.Text;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Infrastructure.Boundaries;
using Catalog.Testing;
using Catalog.Tests.Support;
using CsCheck;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Parquet;
using Parquet.Schema;

namespace Catalog.Tests.Boundaries;

/// <summary>The field North, of 86.1 ha, in the formats of terminals, spreadsheets and GIS.</summary>
public sealed class BoundaryFormatTests : IDisposable
{
    private const string Wkt = "POLYGON((15 46,15.01 46,15.01 46.01,15 46.01,15 46))";
    private const string WktInMetres = "POLYGON((500000 5094047,500928 5094047,500928 5094974,500000 5094974,500000 5094047))";
    private const string Csv = $"name,WKT\nNorth,\"{Wkt}\"\n";
    private const string Outer = """<LSG A="1"><PNT C="46" D="15"/><PNT C="46" D="15.01"/><PNT C="46.01" D="15.01"/>"""
        + """<PNT C="46.01" D="15"/></LSG>""";
    private const string Inner = """<LSG A="2"><PNT C="46.001" D="15.001"/><PNT C="46.001" D="15.003"/>"""
        + """<PNT C="46.003" D="15.003"/><PNT C="46.003" D="15.001"/></LSG>""";
    private const string Partfield = $"""<PFD A="PFD1" C="North" F="FRM1"><PLN A="1">{Outer}</PLN></PFD>""";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("be_vlg_2024_fiboa_0_2.parquet", 126.7, 2.5, 6, 50.6, 51.6)]
    [InlineData("NationalCSB_2017-2024_rev23.zip", 676.9, -125, -67, 25, 49)]
    [InlineData("iti1_2023.parquet", null, 9.6, 12.4, 42.2, 44.5)]
    public void Real_files_have_their_area(string file, double? hectares, double west, double east, double south, double north)
    {
        var fields = Load(SharedData.PathOf($"samples/fields/{file}")).Fields;

        Assert.Equal(100, fields.Count);
        Assert.All(fields, field => Assert.True(new Envelope(west, east, south, north).Covers(field.Geometry.EnvelopeInternal)));
        if (hectares is not null)
        {
            Assert.Equal(hectares.Value, fields.Sum(field => FieldShape.Hectares(field.Geometry)), 0.05);
        }
    }

    [Theory]
    [InlineData(Csv)]
    [InlineData($"My fields\r\n\r\nName;Контур\r\nNorth;{Wkt}\r\nUnmapped;\r\n")]
    [InlineData("wkt_geom\tname\nMultiPolygonZ (((15 46 0, 15.01 46 0, 15.01 46.01 0, 15 46.01 0, 15 46 0)))\tNorth")]
    [InlineData($"PK,name,centre,geom\n1,North,POINT(1 1),\"SRID=32633;{WktInMetres}\"")]
    [InlineData("name,.geo\nNorth,\"{\"\"type\"\":\"\"Polygon\"\","
        + "\"\"coordinates\"\":[[[15,46],[15.01,46],[15.01,46.01],[15,46.01]]]}\"")]
    [InlineData($"<ISO11783_TaskData>{Partfield}<PFD A='PFD2'/></ISO11783_TaskData>")]
    public void Text_is_read_bare_or_zipped_and_in_UTF16(string text)
    {
        var name = text.StartsWith('<') ? "export.xml" : "export.csv";

        AssertIsNorth(Read(Encoding.UTF8.GetBytes(text)));
        AssertIsNorth(Read(SampleFiles.Zip((name, Encoding.Unicode.GetBytes(text)), ("notes.csv", [65]), ("about.xml", [60]))));
    }

    [Theory]
    [InlineData($"name,WKT\nNorth,{Wkt}", "Put quotes around")]
    [InlineData("name;WKT\nNorth;POLYGON((15 46,15.01 46,15.0", "line 2: the outline is not whole")]
    [InlineData("name;WKT\nNorth;POLYGON((15,0 46,0,15,01 46,0,15,01 46,01,15,0 46,0))", "points for decimals")]
    [InlineData($"name;WKT\nNorth;{WktInMetres}", "probably metres")]
    [InlineData("<ISO11783_TaskData><XFR A='PFD00001' B='1'/></ISO11783_TaskData>", "zip of the TASKDATA folder")]
    [InlineData("PAR1 and no more", "truncated or damaged")]
    [InlineData("fgb\u0003fgb and no more", "truncated or damaged")]
    public void A_bad_file_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void A_table_with_no_CRS_says_what_was_assumed() =>
        Assert.Contains("WGS 84", Assert.Single(Read(Encoding.UTF8.GetBytes(Csv)).Notes).Message);

    [Fact]
    public void Task_data_is_read_from_its_folder_or_main_file_with_the_external_files()
    {
        var folder = Directory.CreateDirectory(_folder.File("TASKDATA")).FullName;
        File.WriteAllText(
            $"{folder}/TaskData.xml", """<ISO11783_TaskData><XFR A="PFD00001"/><FRM A="FRM1" B="Home"/></ISO11783_TaskData>""");
        File.WriteAllText($"{folder}/pfd00001.xml", $"<XFC>{Partfield}</XFC>");

        foreach (var set in new[] { _folder.Path, folder, $"{folder}/TaskData.xml" }.Select(Load))
        {
            AssertIsNorth(set);
            Assert.Equal("""{"id":"PFD1","name":"North","farm":"Home"}""", set.Fields[0].Attributes);
        }
    }

    [Theory]
    [InlineData($"""<ISO11783_TaskData><PFD><PLN A="1">{Inner}{Outer}</PLN>"""
        + $"""<PLN A="10">{Outer}</PLN></PFD></ISO11783_TaskData>""", 0)]
    [InlineData("""{"type":"Polygon","coordinates":[[[15.001,46.001],[15.003,46.001],[15.003,46.003],[15.001,46.003]],"""
        + "[[15,46],[15.01,46],[15.01,46.01],[15,46.01]]]}", 1)]
    public void A_hole_may_come_before_its_outer_ring(string text, int repairs)
    {
        var set = Read(Encoding.UTF8.GetBytes(text));

        Assert.Equal(82.6, FieldShape.Hectares(Assert.Single(set.Fields).Geometry), 0.05);
        Assert.Equal(repairs, set.Notes.Count(note => note.Kind == "repaired"));
    }

    [Fact]
    public async Task The_advice_on_swapped_axes_works()
    {
        var client = (await TestCatalog.SharedAsync()).Anonymous;
        var file = new StringContent(TestItems.Box(41, -93.01, 41.01, -93).ToString());

        Assert.Contains("swap_axes=true", await client.PostAsync("boundaries", file).ProblemAsync());
        var answer = await client.PostAsync("boundaries?swap_axes=true", file).JsonAsync();
        Assert.Equal("[-93.01,41,-93,41.01]", answer["features"]![0]!["bbox"]!.ToJsonString());
    }

    [Theory]
    [InlineData("FlatGeobuf", "north.fgb", "EPSG:4326")]
    [InlineData("FlatGeobuf", "north.fgb", "EPSG:3035")]
    [InlineData("OpenFileGDB", "north.gdb", "EPSG:3794")]
    [InlineData("OpenFileGDB", "north.gdb", "ESRI:102013")]
    public async Task What_GDAL_writes_is_read_in_its_own_CRS(string driver, string name, string crs) =>
        AssertIsNorth(Load(await ConvertAsync(driver, name, crs)));

    [Fact]
    public async Task A_geodatabase_that_lacks_a_table_is_refused()
    {
        var folder = await ConvertAsync("OpenFileGDB", "north.gdb", "EPSG:4326");
        File.Delete(Directory.GetFiles(folder, "*.gdbtable").Max()!);

        Assert.Contains("lacks a0000", Assert.Throws<InputException>(() => Load(folder)).Message);
    }

    [Theory]
    [InlineData(CompressionMethod.Snappy, Wkt, "")]
    [InlineData(CompressionMethod.Brotli, Wkt, ""","crs":{"id":{"authority":"OGC","code":"CRS84"}}""")]
    [InlineData(CompressionMethod.Zstd, WktInMetres, ""","crs":{"id":{"authority":"EPSG","code":32633}}""")]
    [InlineData(CompressionMethod.Gzip, Wkt, "")]
    public async Task GeoParquet_is_read_in_any_usual_compression(CompressionMethod compression, string wkt, string crs)
    {
        var set = Read(await ParquetAsync(wkt, crs, compression));

        AssertIsNorth(set);
        Assert.Equal("""{"name":"North","year":2024}""", set.Fields[0].Attributes);
    }

    [Fact]
    public async Task A_GeoParquet_CRS_may_have_no_code_but_is_never_guessed()
    {
        var projJson = await Programs.OutputAsync("gdalsrsinfo", "-o", "projjson", "+proj=utm +zone=33 +datum=WGS84");
        var unknown = await ParquetAsync(Wkt, ""","crs":null""");

        AssertIsNorth(Read(await ParquetAsync(WktInMetres, $",\"crs\":{projJson}")));
        Assert.Equal("crs", Assert.Throws<InputException>(() => Read(unknown)).Field);
    }

    [Fact]
    public async Task GeoParquet_may_hold_GeoArrow_lists()
    {
        DataField x = new DataField<double>("x"), y = new DataField<double>("y");
        var rings = new ListField("element", new ListField("element", new StructField("element", x, y)));
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(new ListField("geometry", rings)), bytes))
        {
            // Two rows: a square with a hole and a second part, and then a triangle.
            int[] levels = [0, 3, 3, 3, 3, 2, 3, 3, 3, 1, 3, 3, 3, 0, 3, 3, 3];
            var defined = Array.ConvertAll(levels, _ => x.MaxDefinitionLevel);
            double[] eastings = [0, 4, 4, 0, 0, 1, 2, 1, 1, 5, 7, 5, 5, 0, 1, 0, 0];
            double[] northings = [0, 0, 4, 4, 0, 1, 1, 2, 1, 0, 0, 2, 0, 0, 0, 1, 0];
            writer.CustomMetadata = GeoMetadata("multipolygon", "");
            using var group = writer.CreateRowGroup();
            await group.WriteAllPartsAsync<double>(x, eastings, defined, levels, default);
            await group.WriteAllPartsAsync<double>(y, northings, defined, levels, default);
        }

        Assert.Equal([17.5, 0.5], Read(bytes.ToArray()).Fields.Select(field => field.Geometry.Area));
    }

    [Fact]
    public async Task Zips_of_zips_are_read_within_limits_that_they_share()
    {
        var north = await File.ReadAllBytesAsync(await ConvertAsync("ESRI Shapefile", "north.shp.zip", "EPSG:4326"));
        var farm = SampleFiles.Zip(
            ("north.zip", north), ("south.zip", SampleFiles.Shapefile([65])), ("manual.zip", SampleFiles.Zip(("a.pdf", [1]))));
        var deep = Enumerable.Range(0, 4).Aggregate(north, (inner, _) => SampleFiles.Zip(("a.zip", inner)));
        var padded = SampleFiles.Zip(("a.csv", Encoding.UTF8.GetBytes(Csv + new string('\n', 600_000))));

        AssertIsNorth(Read(SampleFiles.Zip(("north.zip", north))));
        AssertIsNorth(BoundaryFile.Read(farm, new(Layer: "north.zip")));
        Assert.Equal(2, Read(farm).Fields.Count);
        Assert.Contains(Read(farm).Notes, note => note.Message.StartsWith("manual.zip holds no", StringComparison.Ordinal));
        Assert.Contains("4 deep", Assert.Throws<InputException>(() => Read(deep)).Message);
        var twice = SampleFiles.Zip(("a.zip", padded), ("b.zip", padded));
        var error = Assert.Throws<InputException>(() => BoundaryFile.Read(twice, new() { MaxUnpackedBytes = 1 << 20 }));
        Assert.Contains("more than 1 MB", error.Message);
    }

    [Fact]
    public async Task A_file_that_is_cut_short_is_refused_or_whole()
    {
        byte[][] files =
        [
            await ParquetAsync(Wkt, ""),
            await File.ReadAllBytesAsync(await ConvertAsync("FlatGeobuf", "a.fgb", "EPSG:4326")),
            Encoding.UTF8.GetBytes(Csv),
            Encoding.UTF8.GetBytes($"<ISO11783_TaskData>{Partfield}</ISO11783_TaskData>"),
        ];

        Gen.Select(Gen.Int[0, files.Length - 1], Gen.Int[0, 999]).Sample(
            (index, thousandths) =>
            {
                var file = files[index][..(files[index].Length * thousandths / 1000)];
                var error = Record.Exception(() => AssertIsNorth(Read(file)));
                Assert.True(error is null or InputException, error?.ToString());
            },
            seed: "0000000000c1",
            iter: 300,
            threads: 1);
    }

    private static BoundarySet Read(byte[] file) => BoundaryFile.Read(file, new());

    private static BoundarySet Load(string path) => Read(LocalBoundaries.Load(path));

    private static void AssertIsNorth(BoundarySet set)
    {
        var field = Assert.Single(set.Fields);
        Assert.Equal("North", field.Name);
        Assert.Equal(86.1, FieldShape.Hectares(field.Geometry), 0.05);
        Assert.Equal(0, field.Geometry.Centroid.Coordinate.Distance(new Coordinate(15.005, 46.005)), 0.002);
    }

    private static Dictionary<string, string> GeoMetadata(string encoding, string crs) => new()
    {
        ["geo"] = $$"""{"primary_column":"geometry","columns":{"geometry":{"encoding":"{{encoding}}"{{crs}} } } }""",
    };

    /// <summary>A row of nulls, and then the field.</summary>
    private static async Task<byte[]> ParquetAsync(string wkt, string crs, CompressionMethod compression = CompressionMethod.None)
    {
        var schema = new ParquetSchema(
            new DataField<string>("name"), new DataField<int?>("year"), new DataField<byte[]>("geometry"));
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(schema, bytes, new() { CompressionMethod = compression }))
        {
            writer.CustomMetadata = GeoMetadata("WKB", crs);
            using var group = writer.CreateRowGroup();
            await group.WriteAsync(schema.DataFields[0], new[] { null!, "North" });
            await group.WriteAsync<int>(schema.DataFields[1], new int?[] { null, 2024 });
            await group.WriteAsync(schema.DataFields[2], new[] { null!, new WKTReader().Read(wkt).AsBinary() });
        }

        return bytes.ToArray();
    }

    private async Task<string> ConvertAsync(string driver, string name, string crs)
    {
        await File.WriteAllTextAsync(_folder.File("source.csv"), Csv);
        await Programs.OutputAsync(
            "ogr2ogr", "-f", driver, "-nlt", "POLYGON", "-s_srs", "EPSG:4326", "-t_srs", crs, _folder.File(name),
            _folder.File("source.csv"));
        return _folder.File(name);
    }
}
