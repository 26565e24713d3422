using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;
using Catalog.Testing;
using CsCheck;
using NetTopologySuite.Geometries;

namespace Catalog.Tests.Boundaries;

public class BoundaryFileTests
{
    private const string Triangle = """{"type":"Polygon","coordinates":[[[15,46],[15.01,46],[15,46.01],[15,46]]]}""";
    private const string InMetres = """ "type":"Polygon","coordinates":[[[5e5,51e5],[500100,51e5],[5e5,5100200],[5e5,51e5]]]""";

    [Theory]
    [InlineData("austria_2025/inspire_schlaege_2025-1_polygon.gpkg.zip", 100, 9.5, 17.2, 46.3, 49.1)]
    [InlineData("brazil_lem/LEM_dataset.zip", 100, -47, -45, -13, -11)]
    [InlineData("burkina_faso_jecam/BD_JECAM_CIRAD_2023_feb.shp", 100, -4.5, -3, 10.5, 12)]
    [InlineData("cambodia/4_cambodia_areas.gpkg", 100, 102.5, 107, 11, 14.2)]
    [InlineData("germany_2019/de_test_2019.geojson", 50, 11, 14.5, 51.5, 53.5)]
    [InlineData("ireland/GSAA_2024.zip", 100, -10.6, -6, 51.4, 55.4)]
    [InlineData("ireland/IACS_GSAA_2022.zip", 100, -10.6, -6, 51.4, 55.4)]
    [InlineData("netherlands_2023/brpgewaspercelen_definitief_2023.gpkg", 100, 3.3, 7.3, 50.7, 53.6)]
    [InlineData("rwanda_2021/rw_rwanda_2021.geojson", 30, 29, 30.8, -2.8, -1.1)]
    [InlineData("slovenia_2021/SI_2021.zip", 100, 15.6, 15.74, 45.98, 46.15)]
    [InlineData("slovenia_2021/SI_2021_EC21.gpkg", 100, 15.6, 15.74, 45.98, 46.15)]
    [InlineData("slovenia_2021/SI_2021_EC21.converted.geojson", 100, 15.6, 15.74, 45.98, 46.15)]
    [InlineData("slovenia_2021/SI_2021_EC21.converted.kml", 100, 15.6, 15.74, 45.98, 46.15)]
    [InlineData("usa_farmvibes/sensor_farm_boundary.geojson", 1, -118, -117, 46, 48)]
    public void Real_files_land_in_their_own_country(string file, int count, double west, double east, double south, double north)
    {
        var set = BoundaryFile.Read(LocalBoundaries.Load(SharedData.PathOf($"data/fields/{file}")), new());

        Assert.Equal(count, set.Fields.Count);
        Assert.All(
            set.Fields, field => Assert.True(new Envelope(west, east, south, north).Covers(field.Geometry.EnvelopeInternal)));
        Assert.All(set.Fields, field => Assert.True(field.Geometry.IsValid && field.Attributes != "{}"));
    }

    [Theory]
    [InlineData("utf-8", null, 0, null)]
    [InlineData("utf-8", null, 0x57, null)]
    [InlineData("windows-1251", "ANSI 1251", 0x57, null)]
    [InlineData("iso-8859-5", "88595", 0, null)]
    [InlineData("cp866", null, 0x26, null)]
    [InlineData("koi8-r", "1252", 0x57, "koi8-r")]
    public void Shapefile_attributes_keep_their_own_encoding(string actual, string? cpg, byte driver, string? given)
    {
        var file = SampleFiles.Shapefile(TextDecoder.CodePage(actual).GetBytes("Поле у реки"), cpg: cpg, driver: driver);

        var set = BoundaryFile.Read(file, new(Encoding: given));

        Assert.Equal("Поле у реки", Assert.Single(set.Fields).Name);
        Assert.Empty(set.Notes);
        AssertIsTheHectare(set.Fields[0]);
    }

    [Fact]
    public void An_undeclared_code_page_is_never_guessed_silently()
    {
        var name = Encoding.Latin1.GetBytes("Mühlfeld");

        var set = BoundaryFile.Read(SampleFiles.Shapefile(name, driver: 0x57), new());

        Assert.Equal(("Mühlfeld", "assumed"), (set.Fields[0].Name, Assert.Single(set.Notes).Kind));
        Assert.Equal("encoding", Refusal(SampleFiles.Shapefile(name)).Field);
    }

    [Fact]
    public void Shapefile_rings_are_nested_by_where_they_lie_whatever_their_order()
    {
        var shapes = SampleFiles.Shp(SampleFiles.Square(100, 100), SampleFiles.Square(120, 50), SampleFiles.Square(0, 300));

        var field = BoundaryFile.Read(SampleFiles.Zip(("a.shp", shapes)), new(Crs: "32633")).Fields[0];

        Assert.Equal(9 - 1 + 0.25, FieldShape.Hectares(field.Geometry), 0.01);
    }

    [Fact]
    public async Task A_missing_CRS_is_named_and_can_be_given()
    {
        var shapefile = SampleFiles.Shapefile([], prj: null);
        var package = await SampleFiles.GeoPackageAsync("UPDATE gpkg_geometry_columns SET srs_id = -1");

        Assert.Contains("no .prj file", Refusal(shapefile).Message);
        Assert.Contains("undefined CRS", Refusal(package).Message);
        AssertIsTheHectare(BoundaryFile.Read(shapefile, new(Crs: "EPSG:32633")).Fields[0]);
    }

    [Theory]
    [InlineData("""GEOGCS["x",DATUM["y",SPHEROID["z",6378137,298.3],EXTENSION("PROJ4_GRIDS","a.gsb")],UNIT["degree",0.01745]]""")]
    [InlineData("+proj=longlat +nadgrids=a.gsb")]
    public void A_CRS_that_names_another_file_is_refused(string prj) =>
        Assert.Contains("refers to other files", Refusal(SampleFiles.Shapefile([], prj)).Message);

    [Fact]
    public async Task A_GeoPackage_gives_its_tables_and_not_its_views()
    {
        var file = await SampleFiles.GeoPackageAsync(
            "CREATE VIEW again AS SELECT * FROM plots",
            "INSERT INTO gpkg_geometry_columns VALUES ('again', 'geom', 'POLYGON', 32633, 0, 0)");

        var set = BoundaryFile.Read(file, new());

        AssertIsTheHectare(Assert.Single(set.Fields));
        Assert.Equal("""{"fid":7,"name":"Zgornja njiva","organic":true}""", set.Fields[0].Attributes);
        Assert.Contains(set.Notes, note => note.Message.StartsWith("again is not a plain table", StringComparison.Ordinal));
        Assert.Empty(BoundaryFile.Read(file, new(Layer: "plots")).Notes);
    }

    [Fact]
    public void KML_keeps_its_encoding_and_holes_and_follows_no_link()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.File("other.kml"), "<kml><Placemark><name>other</name></Placemark></kml>");
        var kml = $"""
            <?xml version="1.0" encoding="windows-1250"?>
            <kml xmlns="http://earth.google.com/kml/2.1"><Document xsi:schemaLocation="x"><Folder>
            <NetworkLink><Link><href>{folder.File("other.kml")}</href></Link></NetworkLink>
            <Placemark><name>Gate</name><Point><coordinates>15,46</coordinates></Point></Placemark>
            <Placemark><name>Čebelnjak</name><ExtendedData><Data name="crop"><value>ječmen</value></Data></ExtendedData><Polygon>
            <outerBoundaryIs><LinearRing><coordinates>15,46,0 15.1, 46,0 15,46.1,0</coordinates></LinearRing></outerBoundaryIs>
            <innerBoundaryIs><LinearRing><coordinates>15.01,46.01 15.02,46.01 15.01,46.02</coordinates>
            </LinearRing></innerBoundaryIs>
            </Polygon></Placemark></Folder></Document></kml>
            """;

        var set = BoundaryFile.Read(SampleFiles.Zip(("doc.kml", TextDecoder.CodePage("1250").GetBytes(kml))), new());

        var field = Assert.Single(set.Fields);
        Assert.Equal(("Čebelnjak", "ječmen"), (field.Name, (string?)JsonNode.Parse(field.Attributes)!["crop"]));
        Assert.Single(Assert.IsType<Polygon>(field.Geometry).Holes);
        Assert.Equal(["assumed", "skipped"], set.Notes.Select(note => note.Kind));
    }

    [Theory]
    [InlineData("[[0,0],[4,0],[4,4],[2,4],[3,2],[1,2],[2,4],[0,4],[0,0]]", 14, "ring self-intersection near 2.000000, 4.000000")]
    [InlineData("[[0,0],[2,2],[2,0],[0,2],[0,0]]", 2, "self-intersection near 1.000000, 1.000000")]
    public void A_ring_that_touches_itself_is_repaired_and_reported(string ring, double area, string report)
    {
        var set = BoundaryFile.Read(Encoding.UTF8.GetBytes($$"""{"type":"Polygon","coordinates":[{{ring}}]}"""), new());

        Assert.True(set.Fields[0].Geometry.IsValid);
        Assert.Equal(area, set.Fields[0].Geometry.Area, 1e-9);
        Assert.Equal(("repaired", 1), (Assert.Single(set.Notes).Kind, set.Notes[0].Field));
        Assert.Contains(report, set.Notes[0].Message);
    }

    [Fact]
    public void GML_follows_the_axis_order_of_its_CRS_and_may_have_arcs()
    {
        var gml = """
            <FeatureCollection xmlns:gml="http://www.opengis.net/gml/3.2"><member><Parcel><label>Pivot</label><outline>
            <gml:Polygon srsName="urn:ogc:def:crs:EPSG::3035"><gml:exterior><gml:Ring><gml:curveMember><gml:Curve><gml:segments>
            <gml:Circle><gml:posList>3210100 4321000 3210000 4321100 3209900 4321000</gml:posList></gml:Circle>
            </gml:segments></gml:Curve></gml:curveMember></gml:Ring></gml:exterior></gml:Polygon>
            </outline></Parcel></member></FeatureCollection>
            """;

        var field = Assert.Single(BoundaryFile.Read(Encoding.UTF8.GetBytes(gml), new()).Fields);

        Assert.Equal("Pivot", field.Name);
        Assert.Equal(Math.PI, FieldShape.Hectares(field.Geometry), 0.01);
        Assert.Equal(0, field.Geometry.Centroid.Coordinate.Distance(new Coordinate(10, 52)), 1e-6);
    }

    [Fact]
    public void GeoJSON_from_Python_may_hold_NaN()
    {
        var json = $$"""{"properties":{"name":" NaN\t\"field\" ","yield":NaN},"geometry":{{Triangle}}}""";

        var field = BoundaryFile.Read(Encoding.UTF8.GetBytes(json), new()).Fields[0];

        Assert.Equal(("NaN \"field\"", null), (field.Name, JsonNode.Parse(field.Attributes)!["yield"]));
    }

    [Fact]
    public void A_datum_shift_in_a_CRS_with_no_code_is_applied()
    {
        var prj = SampleFiles.EsriUtm33.Replace("D_WGS_1984", "Local using towgs84=0,0,1000")
            .Replace("298.257223563]", "298.257223563],TOWGS84[0,0,1000,0,0,0,0]");

        var field = BoundaryFile.Read(SampleFiles.Shapefile([], prj), new()).Fields[0];

        Assert.Equal(46.05357 + (1000 * Math.Cos(double.DegreesToRadians(46.05)) / 111_150), field.Geometry.Coordinate.Y, 1e-4);
    }

    [Fact]
    public void A_field_across_180_is_cut_there_and_is_no_fault()
    {
        var json = """{"type":"Polygon","coordinates":[[[179.99,-17],[-179.99,-17],[-179.99,-16.99],[179.99,-16.99]]]}""";

        var set = BoundaryFile.Read(Encoding.Unicode.GetBytes(json), new());

        Assert.Equal(0.0002, Assert.IsType<MultiPolygon>(set.Fields[0].Geometry).Area, 1e-9);
        Assert.Empty(set.Notes);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("name,lat,lon", "not GeoJSON, KML")]
    [InlineData("PK\u0003\u0004 and no more", "truncated or damaged")]
    [InlineData("SQLite format 3 and no more", "truncated or damaged")]
    [InlineData("<kml><Placemark>", "truncated or damaged")]
    [InlineData("<OGRVRTDataSource/>", "neither KML nor a GML")]
    [InlineData("""{"type":"Point","coordinates":[15,46]}""", "no polygon")]
    [InlineData("{" + InMetres + "}", "(500000, 5100000), which are not degrees")]
    [InlineData("""{"crs":{"properties":{"name":"EPSG:999999"}},""" + InMetres + "}", "EPSG:999999 is not a known")]
    [InlineData("""{"crs":{"type":"link","properties":{"href":"a.prj"}},""" + InMetres + "}", "unusable CRS 'a.prj'")]
    [InlineData("""{"type":"Polygon","coordinates":[[[47,-117],[48,-117],[47,-118]]]}""", "may be swapped")]
    [InlineData("""{"type":"Polygon","coordinates":[[[15,46],[15.1,46],[0,0]]]}""", "stray vertex")]
    [InlineData("""{"crs":{"properties":{"name":"EPSG:32633"}},"features":[""" + Triangle + "]}", "coordinates in degrees")]
    public void A_bad_file_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(Encoding.UTF8.GetBytes(text)).Message);

    [Fact]
    public void Limits_are_enforced()
    {
        var two = Encoding.UTF8.GetBytes($"[{Triangle},{Triangle}]");
        var large = SampleFiles.Zip(("a.kml", new byte[2 << 20]));

        Assert.Contains("limit", Refusal(two, new() { MaxFields = 1 }).Message);
        Assert.Contains("limit", Refusal(two, new() { MaxVertices = 7 }).Message);
        Assert.Contains("more than 1 MB", Refusal(large, new() { MaxUnpackedBytes = 1 << 20 }).Message);
        Assert.Contains("limit of 19 attribute", Refusal(SampleFiles.WideShapefile(4, 5), new() { MaxValues = 19 }).Message);
        Assert.Contains(
            "attributes come to more than 1 MB",
            Refusal(SampleFiles.WideShapefile(400, 400), new() { MaxUnpackedBytes = 1 << 20 }).Message);
        Assert.Contains("64 deep", Refusal(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<a>", 99)))).Message);
    }

    [Fact]
    public async Task A_damaged_file_is_read_or_refused_and_never_crashes_the_reader()
    {
        var random = new Random(5);
        byte[] Damage(byte[] file)
        {
            var copy = file[..(random.Next(4) == 0 ? random.Next(1, file.Length) : file.Length)];
            copy[random.Next(copy.Length)] = (byte)random.Next(256);
            return copy;
        }

        var shp = SampleFiles.Shp(SampleFiles.Square(0, 99), SampleFiles.Square(9, 9));
        var (dbf, package) = (SampleFiles.Dbf([65]), await SampleFiles.GeoPackageAsync());
        var files = Enumerable.Range(0, 200).SelectMany(_ => new[]
        {
            SampleFiles.Zip(("a.shp", Damage(shp)), ("a.dbf", dbf)),
            SampleFiles.Zip(("a.shp", shp), ("a.dbf", Damage(dbf))),
            Damage(SampleFiles.Zip(("a.shp", shp))),
            Damage(package),
        });

        var errors = files.Select(file => Record.Exception(() => BoundaryFile.Read(file, new(Crs: "32633"))))
            .OfType<Exception>()
            .ToList();

        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.True(error is InputException, error.ToString()));
    }

    [Fact]
    public async Task GeoPackage_values_are_kept_as_stored_whatever_their_column_says()
    {
        var file = await SampleFiles.GeoPackageAsync(
            "ALTER TABLE plots ADD COLUMN \"it's \"\"n\"\"\" INTEGER DEFAULT 'don''t know'",
            "ALTER TABLE plots ADD COLUMN yield NUMERIC DEFAULT 0.30000000000000004",
            "ALTER TABLE plots ADD COLUMN photo BLOB DEFAULT x'00'");
        file.AsSpan(18, 2).Fill(2); // As QGIS leaves it, in write-ahead mode.

        Assert.EndsWith(
            """true,"it's \"n\"":"don't know","yield":0.30000000000000004}""",
            BoundaryFile.Read(file, new()).Fields[0].Attributes);
    }

    [Fact]
    public void Shapefile_rings_give_the_same_area_in_any_order_and_winding() =>
        Gen.Select(Gen.Shuffle(Enumerable.Range(0, 5).ToArray()), Gen.Bool.Array[5]).Sample(
            (order, reversed) =>
            {
                // Three nested squares, and apart from them one with a hole.
                (double Offset, double Side)[] squares = [(0, 500), (100, 300), (200, 100), (600, 300), (700, 100)];
                var rings = order.Select(i => SampleFiles.Square(squares[i].Offset, squares[i].Side))
                    .Select((ring, i) => reversed[i] ? [.. ring.Chunk(2).Reverse().SelectMany(point => point)] : ring);

                var set = BoundaryFile.Read(SampleFiles.Zip(("a.shp", SampleFiles.Shp([.. rings]))), new(Crs: "32633"));

                Assert.Equal(25 - 9 + 1 + 9 - 1, FieldShape.Hectares(set.Fields[0].Geometry), 0.05);
                Assert.DoesNotContain(set.Notes, note => note.Kind == "repaired");
            },
            seed: "0000000000a1",
            threads: 1);

    [Fact]
    public void A_Shapefile_that_is_cut_inside_a_shape_is_refused()
    {
        var shapes = SampleFiles.Shp(SampleFiles.Square(0, 100));
        foreach (var length in Enumerable.Range(101, shapes.Length - 101))
        {
            Assert.Contains("truncated", Refusal(SampleFiles.Zip(("a.shp", shapes[..length])), new(Crs: "32633")).Message);
        }
    }

    [Fact]
    public void Overlapping_parts_of_a_shape_lose_no_ground()
    {
        static double[] Box(int west, int south, int east, int north) =>
        [
            .. new[] { (west, south), (east, south), (east, north), (west, north), (west, south) }
                .SelectMany(corner => new[] { 500_000.0 + (100 * corner.Item1), 5_100_000 + (100 * corner.Item2) }),
        ];

        var file = SampleFiles.Zip(("a.shp", SampleFiles.Shp(Box(2, 4, 3, 7), Box(1, 4, 6, 7))));

        Assert.Equal(15, FieldShape.Hectares(BoundaryFile.Read(file, new(Crs: "32633")).Fields[0].Geometry), 0.05);
    }

    [Fact]
    public void A_Shapefile_index_that_understates_its_length_loses_no_shape()
    {
        byte[] index = [0, 0, 0x27, 0x0A, .. new byte[20], 0, 0, 0, 50, .. new byte[72], 0, 0, 0, 50, 0, 0, 0, 64];
        var file = SampleFiles.Zip(("a.shp", SampleFiles.Shp(SampleFiles.Square(0, 100))), ("a.shx", index));

        AssertIsTheHectare(Assert.Single(BoundaryFile.Read(file, new(Crs: "32633")).Fields));
    }

    private static InputException Refusal(byte[] file, BoundaryOptions? options = null) =>
        Assert.Throws<InputException>(() => BoundaryFile.Read(file, options ?? new()));

    private static void AssertIsTheHectare(Boundary field)
    {
        Assert.Equal(1, FieldShape.Hectares(field.Geometry), 0.002);
        Assert.Equal(0, field.Geometry.Coordinate.Distance(new Coordinate(15, 46.05357)), 1e-4);
    }
}
