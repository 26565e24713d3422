using System.IO.Compression;
using System.Text.Json;
using System.Xml;
using Catalog.Domain;
using Catalog.Domain.Text;
using Microsoft.Data.Sqlite;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>
/// Reads field boundaries from GeoJSON, KML, GML, GeoPackage or a zip of those or of Shapefiles. The format is told from the
/// content. GDAL's drivers are not used: they follow links inside a file, and an upload must reach nothing but itself.
/// </summary>
internal static class BoundaryFile
{
    public const int MaxBytes = 100 << 20;

    internal const string Field = "file";

    private const int MaxEntries = 20_000;

    private static readonly string[] WholeFormats = [".gpkg", ".geojson", ".kml", ".gml"];

    /// <exception cref="InputException">The file cannot be read, or a field in it cannot be placed on Earth.</exception>
    public static BoundarySet Read(byte[] content, BoundaryOptions options)
    {
        try
        {
            return BoundaryCollector.Collect(
                content is [(byte)'P', (byte)'K', ..] ? Unzip(content, options) : Open(content, options), options);
        }
        catch (Exception error) when (error is InvalidDataException or JsonException or XmlException or SqliteException)
        {
            throw Refuse($"The file is truncated or damaged: {Quoting.Printable(error.Message)}", error);
        }
    }

    /// <summary>A local file as <see cref="Read"/> takes it: any part of a loose Shapefile brings the others, in a zip.</summary>
    public static byte[] Load(string path)
    {
        var file = new FileInfo(path);
        if (!file.Exists || file.Length > MaxBytes)
        {
            throw Refuse(file.Exists ? $"{path} is over {MaxBytes >> 20} MB, which is the limit." : $"There is no file {path}.");
        }

        if (!IsShapefilePart(file))
        {
            return File.ReadAllBytes(path);
        }

        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var stem = Path.GetFileNameWithoutExtension(path);
            foreach (var part in file.Directory!.EnumerateFiles().Where(IsShapefilePart))
            {
                if (stem.Equals(Path.GetFileNameWithoutExtension(part.Name), StringComparison.OrdinalIgnoreCase))
                {
                    zip.CreateEntryFromFile(part.FullName, part.Name, CompressionLevel.Fastest);
                }
            }
        }

        return bytes.ToArray();
    }

    internal static InputException Refuse(string message, Exception? cause = null) => new(Field, message, cause);

    private static IEnumerable<SourceLayer> Open(byte[] content, BoundaryOptions options, string name = "The file")
    {
        if (content.AsSpan().StartsWith("SQLite format 3"u8))
        {
            return GeoPackageReader.Read(content);
        }

        if (content is [0, 0, 0x27, 0x0A, ..])
        {
            throw Refuse("A .shp file is only part of a Shapefile. Send a zip that holds it with its .dbf and .prj files.");
        }

        var start = TextDecoder.Detect(content).CodePage == 65001
            ? System.Text.Encoding.UTF8.GetString(content, 0, Math.Min(content.Length, 1024))
            : TextDecoder.Decode(content, name);
        return TextDecoder.Trim(start).TrimStart() switch
        {
            ['{' or '[' or '/', ..] => [GeoJsonLayer.Read(TextDecoder.Decode(content, name, options.Encoding), name)],
            ['<', ..] => XmlBoundaries.Read(content, start, name, options),
            "" => throw Refuse($"{name} is empty."),
            _ => throw Refuse($"{name} is not GeoJSON, KML, GML, a GeoPackage or a zip of a Shapefile."),
        };
    }

    private static IEnumerable<SourceLayer> Unzip(byte[] content, BoundaryOptions options)
    {
        using var zip = new ZipArchive(new MemoryStream(content));
        if (zip.Entries.Count > MaxEntries)
        {
            throw Refuse($"The zip has more than {MaxEntries:N0} entries, which is the limit.");
        }

        // macOS adds a "._" twin of each file, which holds no data.
        var entries = zip.Entries.Where(entry => !entry.Name.StartsWith('.'))
            .OrderBy(entry => entry.FullName, StringComparer.Ordinal)
            .ToList();
        var byPath = entries.ToLookup(entry => entry.FullName, StringComparer.OrdinalIgnoreCase);
        long allowance = options.MaxUnpackedBytes;
        byte[]? Sibling(ZipArchiveEntry entry, string extension) =>
            byPath[Path.ChangeExtension(entry.FullName, extension)].FirstOrDefault() is { } sibling ? Unpack(sibling) : null;

        byte[] Unpack(ZipArchiveEntry entry)
        {
            if (entry.IsEncrypted || entry.Length < 0 || (allowance -= entry.Length) < 0)
            {
                throw Refuse(entry.IsEncrypted
                    ? "The zip is protected by a password."
                    : $"The zip unpacks to more than {options.MaxUnpackedBytes >> 20} MB, which is the limit.");
            }

            var bytes = new byte[entry.Length];
            using var stream = entry.Open();
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length
                ? bytes
                : throw new InvalidDataException($"{entry.Name} ends early.");
        }

        // A .json beside other boundary files is their metadata.
        var chosen = entries.FindAll(entry => ExtensionOf(entry) == ".shp" || WholeFormats.Contains(ExtensionOf(entry)));
        chosen = chosen.Count > 0 ? chosen : entries.FindAll(entry => ExtensionOf(entry) == ".json");
        if (chosen.Count == 0)
        {
            throw Refuse("The zip holds no .shp, .gpkg, .geojson, .kml or .gml file.");
        }

        foreach (var entry in chosen)
        {
            var name = Quoting.Printable(entry.Name);
            var layers = ExtensionOf(entry) == ".shp"
                ? [ShapefileReader.Read(name, Unpack(entry), extension => Sibling(entry, extension), options)]
                : Open(Unpack(entry), options, name);
            foreach (var layer in layers)
            {
                yield return layer;
            }
        }
    }

    private static bool IsShapefilePart(FileInfo file) =>
        file.Extension.ToLowerInvariant() is ".shp" or ".shx" or ".dbf" or ".prj" or ".cpg";

    private static string ExtensionOf(ZipArchiveEntry entry) => Path.GetExtension(entry.Name).ToLowerInvariant();
}
