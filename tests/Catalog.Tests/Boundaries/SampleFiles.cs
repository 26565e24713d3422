using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Catalog.Testing;
using Catalog.Tests.Support;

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

    /// <summary>A hectare in every row, and a letter in every column.</summary>
    public static byte[] WideShapefile(int rows, short columns)
    {
        var one = Shp(Square(0, 100));
        var table = new MemoryStream();
        using var writer = new BinaryWriter(table);
        writer.Write(3);
        writer.Write(rows);
        writer.Write((ushort)(33 + (32 * columns)));
        writer.Write((ushort)(1 + columns));
        writer.Write(new byte[20]);
        for (var i = 0; i < columns; i++)
        {
            writer.Write([.. Encoding.ASCII.GetBytes($"c{i}".PadRight(11, '\0')), .. "C\0\0\0\0"u8, (byte)1, .. new byte[15]]);
        }

        writer.Write(Encoding.ASCII.GetBytes("\r" + string.Concat(Enumerable.Repeat(" " + new string('x', columns), rows))));
        byte[] shapes = [.. one[..100], .. Enumerable.Repeat(one[100..], rows).SelectMany(record => record)];
        return Zip(("a.shp", shapes), ("a.dbf", table.ToArray()), ("a.prj", Encoding.ASCII.GetBytes(EsriUtm33)));
    }

    /// <summary>A table "plots" with one hectare in it, as GDAL writes it and as some statements then change it.</summary>
    public static async Task<byte[]> GeoPackageAsync(params string[] statements)
    {
        using var folder = new TempFolder();
        var (source, package) = (folder.File("plots.geojson"), folder.File("a.gpkg"));
        await File.WriteAllTextAsync(
            source,
            $$$"""
            {"type": "Feature", "id": 7, "properties": {"name": "Zgornja njiva", "organic": true},
             "geometry": {"type": "Polygon", "coordinates": [{{{JsonSerializer.Serialize(Square(0, 100).Chunk(2))}}}]}}
            """);
        await Programs.OutputAsync(
            "ogr2ogr", "-a_srs", "EPSG:32633", "-preserve_fid", "-lco", "SPATIAL_INDEX=NO", package, source);
        foreach (var statement in statements)
        {
            Assert.DoesNotContain("ERROR", await Programs.OutputAsync("ogrinfo", "-q", package, "-sql", statement));
        }

        return await File.ReadAllBytesAsync(package);
    }
}
