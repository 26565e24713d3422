using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Catalog.Testing;
using Microsoft.Data.Sqlite;
using NetTopologySuite.IO;

namespace Catalog.Tests.Boundaries;

/// <summary>The smallest boundary file of each binary format.</summary>
internal static class SampleFiles
{
    /// <summary>UTM zone 33N as ArcGIS writes it, with no EPSG code.</summary>
    public const string EsriUtm33 =
        """PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984","""
        + """SPHEROID["WGS_1984",6378137.0,298.257223563]],"""
        + """PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],"""
        + """PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",15.0],"""
        + """PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]""";

    /// <summary>The ring of a square whose corner lies some metres north-east of 15°E, 46.05°N in UTM zone 33N.</summary>
    public static double[] Square(double offset, double side)
    {
        var (x, y) = (500_000 + offset, 5_100_000 + offset);
        return [x, y, x, y + side, x + side, y + side, x + side, y, x, y];
    }

    public static byte[] Zip(params (string Name, byte[]? Content)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files.Where(file => file.Content is not null))
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Shapefile(byte[] name, string? prj = EsriUtm33, string? cpg = null, byte driver = 0) => Zip(
        ("farm/a.shp", Shp(Square(0, 100))),
        ("farm/a.DBF", Dbf(name, driver)),
        ("__MACOSX/farm/._a.shp", [0, 5, 22, 7]),
        ("farm/a.prj", prj is null ? null : Encoding.ASCII.GetBytes(prj)),
        ("farm/a.cpg", cpg is null ? null : Encoding.ASCII.GetBytes(cpg)));

    /// <summary>One polygon record of these rings.</summary>
    public static byte[] Shp(params double[][] rings)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        var points = rings.Sum(ring => ring.Length / 2);
        writer.Write(BinaryPrimitives.ReverseEndianness(9994));
        writer.Write(new byte[100]);
        writer.Write(BinaryPrimitives.ReverseEndianness((44 + (4 * rings.Length) + (16 * points)) / 2));
        writer.Write(5);
        writer.Write(new byte[32]);
        writer.Write(rings.Length);
        writer.Write(points);
        for (var i = 0; i < rings.Length; i++)
        {
            writer.Write(rings.Take(i).Sum(ring => ring.Length / 2));
        }

        rings.SelectMany(ring => ring).ToList().ForEach(writer.Write);
        return bytes.ToArray();
    }

    /// <summary>One record with one text column, NAME.</summary>
    public static byte[] Dbf(byte[] name, byte driver = 0)
    {
        const byte Width = 40;
        byte[] header = [3, 0, 0, 0, 1, 0, 0, 0, 65, 0, Width + 1, 0, .. new byte[17], driver, 0, 0];
        byte[] column = [.. "NAME\0\0\0\0\0\0\0C"u8, 0, 0, 0, 0, Width, .. new byte[15]];
        return [.. header, .. column, .. "\r "u8, .. name, .. Enumerable.Repeat((byte)' ', Width - name.Length)];
    }

    /// <summary>A table "plots" with one hectare in it, and whatever else some SQL makes.</summary>
    public static byte[] GeoPackage(int srs = 32633, string moreSql = "")
    {
        using var folder = new TempFolder();
        using (var database = new SqliteConnection($"Data Source={folder.File("a.gpkg")};Pooling=false"))
        {
            database.Open();
            using var command = new SqliteCommand(
                $"""
                PRAGMA synchronous = OFF;
                CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
                INSERT INTO gpkg_spatial_ref_sys VALUES (32633, 'epsg', 32633, ''), (-1, 'NONE', -1, 'undefined');
                CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
                INSERT INTO gpkg_geometry_columns VALUES ('plots', 'geom', {srs});
                CREATE TABLE plots (fid INTEGER PRIMARY KEY, geom POLYGON, name TEXT, organic BOOLEAN);
                INSERT INTO plots VALUES (7, @geometry, 'Zgornja njiva', 1);
                {moreSql}
                """,
                database);
            var square = new WKTReader().Read(
                $"POLYGON(({string.Join(',', Square(0, 100).Chunk(2).Select(xy => $"{xy[0]} {xy[1]}"))}))");
            command.Parameters.AddWithValue("geometry", (byte[])[.. "GP"u8, 0, 1, 0, 0, 0, 0, .. square.AsBinary()]);
            command.ExecuteNonQuery();
        }

        return File.ReadAllBytes(folder.File("a.gpkg"));
    }
}
