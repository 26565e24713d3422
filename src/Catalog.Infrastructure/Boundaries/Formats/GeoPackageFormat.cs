using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// The feature tables of a GeoPackage. Views, virtual tables and computed columns are SQL that the sender wrote, so only plain
/// tables are read. Values are fetched as SQL literals: OGR's own layers would turn text in a number column into 0, and would
/// hand the file's CRS text to PROJ unchecked.
/// </summary>
internal sealed class GeoPackageFormat : IBoundaryFormat
{
    private const string NoCrs = "has an undefined CRS";

    private const string LayersSql = """
        SELECT g.table_name || '', g.column_name || '',
            upper(s.organization) || '', s.organization_coordsys_id || '', s.definition || ''
        FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) LIMIT 1000
        """;

    private static readonly VectorDriver Driver = new("GPKG", "GeoPackage");

    public string[] Endings => [".gpkg"];

    public bool Recognises(SourceFile file) => file.Content.AsSpan().StartsWith("SQLite format 3"u8);

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        // QGIS leaves these two bytes asking for a write-ahead log, which a file in memory cannot have.
        if (file.Content.Length >= 20)
        {
            file.Content.AsSpan(18, 2).Fill(1);
        }

        using var database = new VectorDataset(Driver, ("a.gpkg", file.Content));
        if (!database.IsOpen || !IsPlain(database, "gpkg_geometry_columns") || !IsPlain(database, "gpkg_spatial_ref_sys"))
        {
            throw BoundaryFile.Refuse($"{file.Name} is truncated or damaged, or is a database but no GeoPackage with features.");
        }

        foreach (var layer in database.Query(LayersSql).ToList())
        {
            var table = layer[0];
            var name = Quoting.Printable(table);
            yield return IsPlain(database, table)
                ? new SourceLayer(name, CrsOf(layer[2], layer[3], layer[4]), Features(database, table, layer[1]), NoCrs)
                : SourceLayer.Unread(name, "is not a plain table");
        }
    }

    private static string Literal(string text) => $"'{text.Replace("'", "''")}'";

    private static string Identifier(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    private static bool IsPlain(VectorDataset database, string table) => database.Query(
        $"""
        SELECT 1 FROM sqlite_master WHERE name = {Literal(table)} COLLATE NOCASE AND type = 'table' AND rootpage > 0
            AND sql NOT LIKE 'CREATE VIRTUAL%'
            AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo({Literal(table)}) WHERE hidden = 2)
        """).Any();

    private static string? CrsOf(string organization, string code, string definition)
    {
        if (organization == "EPSG" && int.TryParse(code, out var number) && number > 0)
        {
            return $"EPSG:{number}";
        }

        return definition.Contains("undefined", StringComparison.OrdinalIgnoreCase) ? null : definition;
    }

    private static IEnumerable<SourceFeature> Features(VectorDataset database, string table, string geometryColumn)
    {
        var columns = database.Query($"SELECT name || '', upper(type) FROM pragma_table_xinfo({Literal(table)})").ToList();
        var literals = columns.Select((column, i) => $"quote({Identifier(column[0])}) AS c{i}");
        foreach (var row in database.Query($"SELECT {string.Join(", ", literals)} FROM {Identifier(table)}"))
        {
            var attributes = new JsonObject();
            Geometry? geometry = null;
            foreach (var (column, literal) in columns.Zip(row))
            {
                var isBlob = literal.StartsWith('X');
                if (column[0].Equals(geometryColumn, StringComparison.OrdinalIgnoreCase))
                {
                    geometry = isBlob ? GeometryOf(Convert.FromHexString(literal.AsSpan()[2..^1])) : null;
                }
                else if (!isBlob)
                {
                    attributes[column[0]] = ValueOf(literal, type: column[1]);
                }
            }

            yield return new SourceFeature(attributes, geometry);
        }
    }

    private static JsonNode? ValueOf(string literal, string type) => literal switch
    {
        ['\'', .. var text, '\''] => text.Replace("''", "'"),
        _ when long.TryParse(literal, CultureInfo.InvariantCulture, out var whole) => type == "BOOLEAN" ? whole != 0 : whole,
        _ when double.TryParse(literal, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real) => real,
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
            : throw new DamagedFileException("A geometry in it has no header.");
    }
}
