using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Testing;
using Parquet;
using Parquet.Schema;
using static Catalog.Tests.StacParquet.ParquetItems;

namespace Catalog.Tests.StacParquet;

/// <summary>The layouts and types that other programs choose.</summary>
public sealed class OtherWritersTests : IDisposable
{
    private const string Required = "'a' AS id, '1.0.0' AS stac_version, TIMESTAMPTZ '2024-05-01 10:00:00Z' AS datetime";

    private readonly TempFolder _folder = new();

    private string Input => _folder.File("items.parquet");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_type_and_codec_gives_the_JSON_that_it_means()
    {
        string[] options = ["CODEC snappy", "CODEC brotli", "CODEC gzip", "CODEC lz4", "CODEC zstd, PARQUET_VERSION V2"];
        await DuckDb.RunAsync($$$"""
            CREATE TABLE items AS SELECT {{{Required}}},
              'POINT Z (1 2 3)'::GEOMETRY AS geometry, [1.0, 2, 1, 2]::DOUBLE[] AS bbox,
              MAP {'B.1': {'href': 'x', 'nodata': 'NaN'::DOUBLE}, 'none': {'href': NULL, 'nodata': NULL}} AS assets,
              [{'rel': 'via', 'href': 'y', 'title': NULL::TEXT}] AS links,
              '2024-05-01 10:00:00.123456789'::TIMESTAMP_NS AS nanos, '1969-12-31 23:59:59.5'::TIMESTAMP_MS AS millis,
              DATE '2024-05-01' AS day, TIME '10:30:00.25' AS clock, 0.1::FLOAT AS single, 0::DOUBLE AS zero,
              -0.05::DECIMAL(4, 2) AS small, 1234567890123456789.5::DECIMAL(30, 1) AS large, 4294967295::UINTEGER AS unsigned,
              'c0ffee00-0000-4000-8000-000000000001'::UUID AS uuid, '{"a": [1, "b"]}'::JSON AS mixed, '\xFF'::BLOB AS bytes,
              [[1, NULL], [], NULL] AS nested, NULL AS absent, MAP {7: true} AS numbered, 0 AS __index_level_0__;
            {{{string.Concat(options.Select((option, n) => $"COPY items TO '{_folder.File($"{n}.parquet")}' ({option});"))}}}
            """);
        var expected = JsonNode.Parse("""
            {"type": "Feature", "id": "a", "stac_version": "1.0.0", "bbox": [1.0, 2.0, 1.0, 2.0],
             "geometry": {"type": "Point", "coordinates": [1.0, 2.0, 3.0]},
             "assets": {"B.1": {"href": "x", "nodata": "nan"}}, "links": [{"rel": "via", "href": "y"}],
             "properties": {
               "datetime": "2024-05-01T10:00:00Z", "nanos": "2024-05-01T10:00:00.123456789Z", "millis": "1969-12-31T23:59:59.5Z",
               "day": "2024-05-01", "clock": "10:30:00.25", "single": 0.1, "zero": 0.0, "small": -0.05,
               "large": 1234567890123456789.5, "unsigned": 4294967295, "uuid": "c0ffee00-0000-4000-8000-000000000001",
               "mixed": {"a": [1, "b"]}, "bytes": "/w==", "nested": [[1, null], [], null], "numbered": {"7": true}}}
            """);

        foreach (var n in Enumerable.Range(0, options.Length))
        {
            AssertSame(expected, Assert.Single(await ReadAsync(_folder.File($"{n}.parquet"))));
        }
    }

    [Fact]
    public async Task GeoArrow_and_the_flattened_columns_of_GDAL_become_an_Item()
    {
        const string Geo = """
            {"primary_column": "geom", "columns": {"geom": {"encoding": "linestring", "crs": {"name": "WGS 84 (CRS84)"},
             "covering": {"bbox": {"xmin": ["geom_bbox", "xmin"]}}}}}
            """;
        const string Gdal = """{"columns": {"assets.B.1.bands": {"type": "String", "subtype": "JSON"}}}""";
        await DuckDb.RunAsync($$"""
            COPY (SELECT {{Required}}, [{'x': 1.5, 'y': 2.5}, {'x': 3.5, 'y': 4.5}] AS geom, {'xmin': 1.5} AS geom_bbox,
                    'x' AS "assets.B.1.href", '[{"name": "red"}]' AS "assets.B.1.bands", 'y' AS "assets.B.1.alternate.s3.href",
                    '[{"rel": "via", "href": "z", "title": null}]' AS links)
            TO '{{Input}}' (KV_METADATA {geo: '{{Geo}}', 'gdal:schema': '{{Gdal}}'})
            """);

        var expected = JsonNode.Parse("""
            {"type": "Feature", "id": "a", "stac_version": "1.0.0", "properties": {"datetime": "2024-05-01T10:00:00Z"},
             "geometry": {"type": "LineString", "coordinates": [[1.5, 2.5], [3.5, 4.5]]}, "links": [{"rel": "via", "href": "z"}],
             "assets": {"B.1": {"href": "x", "bands": [{"name": "red"}], "alternate": {"s3": {"href": "y"}}}}}
            """);
        AssertSame(expected, Assert.Single(await ReadAsync(Input)));
    }

    [Fact]
    public async Task The_times_lists_and_unmarked_text_of_older_writers_are_read()
    {
        var id = new DataField("id", typeof(byte[]));
        var time = new DateTimeDataField("datetime", DateTimeFormat.Impala);
        var bare = new DataField("stac_extensions", typeof(string), isNullable: false, isArray: true);
        var number = new DataField<int?>("number");
        var schema = new ParquetSchema(id, time, bare, new ListField("bands", number, containerName: "array"));
        await using (var file = File.Create(Input))
        {
            await using var writer = await ParquetWriter.CreateAsync(schema, file);
            using var group = writer.CreateRowGroup();
            await group.WriteAsync(id, ["é"u8.ToArray()]);
            await group.WriteAsync<DateTime>(time, new[] { new DateTime(1969, 7, 20, 20, 17, 40, 5, DateTimeKind.Utc) });
            int[] oneRow = [0, 1];
            await group.WriteAsync<ReadOnlyMemory<char>>(bare, new[] { "x".AsMemory(), "y".AsMemory() }, oneRow);
            await group.WriteAsync<int>(number, new int?[] { 1, 2 }.AsMemory(), oneRow);
        }

        var expected = JsonNode.Parse("""
            {"type": "Feature", "id": "é", "geometry": null, "stac_extensions": ["x", "y"],
             "properties": {"datetime": "1969-07-20T20:17:40.005Z", "bands": [{"number": 1}, {"number": 2}]}}
            """);
        AssertSame(expected, Assert.Single(await ReadAsync(Input)));
    }

    [Theory]
    [InlineData("1 AS n", "", "is not stac-geoparquet: it has no id or datetime or assets column.")]
    [InlineData("'north' AS id, now() AS datetime, 'POINT (1 2)'::GEOMETRY AS geometry", "", "use `catalog fields import`")]
    [InlineData(Required, """{"columns": {"geometry": {"crs": {"name": "WGS 84 / UTM zone 33N"}}}}""", "STAC needs WGS 84")]
    public async Task A_file_that_cannot_hold_Items_is_refused_with_the_reason(string columns, string geo, string reason)
    {
        var metadata = geo.Length == 0 ? "" : $"(KV_METADATA {{geo: '{geo}'}})";
        await DuckDb.RunAsync($"COPY (SELECT {columns}) TO '{Input}' {metadata}");

        Assert.Contains(reason, (await Assert.ThrowsAsync<InputException>(() => ReadAsync(Input))).Message);
    }
}
