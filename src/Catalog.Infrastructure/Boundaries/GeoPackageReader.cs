using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using SQLitePCL;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>
/// The feature tables of a GeoPackage. Views, virtual tables and computed columns are SQL that the sender wrote, so only stored
/// columns of plain tables are read.
/// </summary>
internal static class GeoPackageReader
{
    private const int MaxValueBytes = 32 << 20;
    private const int EnableViews = 1015;

    private const string LayersSql = """
        SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
        FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) LIMIT 1000
        """;

    public static IEnumerable<SourceLayer> Read(byte[] content)
    {
        var folder = Directory.CreateTempSubdirectory("catalog-boundaries-");
        try
        {
            var path = Path.Combine(folder.FullName, "upload.gpkg");
            File.WriteAllBytes(path, content);
            using var database = Open(path);
            if (!IsPlainTable(database, "gpkg_geometry_columns") || !IsPlainTable(database, "gpkg_spatial_ref_sys"))
            {
                throw BoundaryFile.Refuse("The file is a database, but not a GeoPackage with features.");
            }

            using var command = new SqliteCommand(LayersSql, database);
            using var layers = command.ExecuteReader();
            while (layers.Read())
            {
                var table = $"{layers.GetValue(0)}";
                yield return IsPlainTable(database, table)
                    ? new SourceLayer(
                        table, CrsOf(layers), Features(database, table, $"{layers.GetValue(1)}"), "has an undefined CRS")
                    : new SourceLayer(table, null, []) { Assumption = $"{table} is not a plain table, and was not read." };
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static SqliteConnection Open(string path)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = SqliteOpenMode.ReadOnly, Pooling = false };
        var database = new SqliteConnection(settings.ConnectionString);
        database.Open();
        raw.sqlite3_limit(database.Handle, raw.SQLITE_LIMIT_LENGTH, MaxValueBytes);
        raw.sqlite3_db_config(database.Handle, EnableViews, 0, out _);
        raw.sqlite3_exec(database.Handle, "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
        return database;
    }

    private static bool IsPlainTable(SqliteConnection database, string table)
    {
        using var command = new SqliteCommand(
            """
            SELECT 1 FROM pragma_table_list(@table)
            WHERE type = 'table' AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(@table) WHERE hidden = 2)
            """,
            database);
        command.Parameters.AddWithValue("table", table);
        return command.ExecuteScalar() is not null;
    }

    private static string? CrsOf(SqliteDataReader layer) => ($"{layer.GetValue(2)}".ToUpperInvariant(), layer.GetValue(3)) switch
    {
        ("EPSG", long code and > 0) => $"EPSG:{code}",
        _ => layer.GetValue(4) is string wkt && !wkt.Contains("undefined", StringComparison.OrdinalIgnoreCase) ? wkt : null,
    };

    private static IEnumerable<SourceFeature> Features(SqliteConnection database, string table, string geometryColumn)
    {
        using var command = new SqliteCommand($"SELECT * FROM \"{table.Replace("\"", "\"\"")}\"", database);
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            var attributes = new JsonObject();
            Geometry? geometry = null;
            for (var i = 0; i < rows.FieldCount; i++)
            {
                var (name, value) = (rows.GetName(i), rows.GetValue(i));
                if (name.Equals(geometryColumn, StringComparison.OrdinalIgnoreCase))
                {
                    geometry = value is byte[] blob ? GeometryOf(blob) : null;
                }
                else if (value is not byte[])
                {
                    attributes[name] = ValueOf(value, rows.GetDataTypeName(i));
                }
            }

            yield return new SourceFeature(attributes, geometry);
        }
    }

    private static JsonNode? ValueOf(object value, string type) => value switch
    {
        long number when type.Equals("BOOLEAN", StringComparison.OrdinalIgnoreCase) => number != 0,
        long number => number,
        double number when double.IsFinite(number) => number,
        string text => text,
        _ => null,
    };

    /// <summary>A geometry is an 8-byte header, an envelope whose size the flags give, and well-known binary.</summary>
    private static Geometry GeometryOf(byte[] blob)
    {
        var start = blob is [(byte)'G', (byte)'P', _, var flags, ..]
            ? 8 + (((flags >> 1) & 7) switch { 0 => 0, 1 => 32, 2 or 3 => 48, _ => 64 })
            : blob.Length;
        return start < blob.Length
            ? OgrGeometry.FromWkb(blob.AsSpan(start))
            : throw new InvalidDataException("A geometry has no header.");
    }
}
