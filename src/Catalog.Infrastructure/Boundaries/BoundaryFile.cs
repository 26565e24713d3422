using System.IO.Compression;
using System.Text.Json;
using System.Xml;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries.Formats;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>
/// Reads field boundaries from a file of any known format, or from a zip of them. The format is told from the content.
/// A service must read through <see cref="BoundaryParser"/>, since a file can crash or stall what is called here.
/// </summary>
internal static class BoundaryFile
{
    public const int MaxBytes = 100 << 20;

    internal const string Field = "file";

    private const int MaxEntries = 20_000;

    private static readonly IBoundaryFormat[] Formats =
    [
        new ShapefileFormat(),
        new GeoPackageFormat(),
        new GeoJsonFormat(),
        new XmlFormat(),
    ];

    /// <exception cref="InputException">The file cannot be read, or a field in it cannot be placed on Earth.</exception>
    public static BoundarySet Read(byte[] content, BoundaryOptions options)
    {
        var whole = new SourceFile("The file", content, options.Encoding is { } name ? TextDecoder.CodePage(name) : null);
        try
        {
            var files = content is [(byte)'P', (byte)'K', ..] ? Unzip(whole, options.MaxUnpackedBytes) : [whole];
            return BoundaryCollector.Collect(files.SelectMany(LayersOf), options);
        }
        catch (Exception error) when (DamageOf(error) is { } damage)
        {
            throw Refuse($"The file is truncated or damaged. {damage}", error);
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

    private static string? DamageOf(Exception error) => error switch
    {
        DamagedFileException => error.Message,
        InvalidDataException => "The zip cannot be unpacked.",
        XmlException xml => $"Its XML is not well-formed at line {xml.LineNumber}.",
        JsonException => "Its JSON cannot be read.",
        _ => null,
    };

    private static IEnumerable<SourceLayer> LayersOf(SourceFile file)
    {
        if (Array.Find(Formats, format => format.Recognises(file)) is { } known)
        {
            return known.Read(file);
        }

        throw Refuse(file.Start == ""
            ? $"{file.Name} is empty."
            : $"{file.Name} is not GeoJSON, KML, GML, a GeoPackage or a zip of a Shapefile.");
    }

    private static IEnumerable<SourceFile> Unzip(SourceFile whole, int maxBytes)
    {
        using var zip = new ZipArchive(new MemoryStream(whole.Content));
        if (zip.Entries.Count > MaxEntries)
        {
            throw Refuse($"The zip has more than {MaxEntries:N0} entries, which is the limit.");
        }

        // macOS adds a "._" twin of each file, which holds no data.
        var entries = zip.Entries.Where(entry => !entry.Name.StartsWith('.'))
            .OrderBy(entry => entry.FullName, StringComparer.Ordinal)
            .ToList();
        var byPath = entries.ToLookup(entry => entry.FullName, StringComparer.OrdinalIgnoreCase);
        long allowance = maxBytes;
        byte[]? Sibling(ZipArchiveEntry entry, string extension) =>
            byPath[Path.ChangeExtension(entry.FullName, extension)].FirstOrDefault() is { } sibling ? Unpack(sibling) : null;

        byte[] Unpack(ZipArchiveEntry entry)
        {
            if (entry.IsEncrypted)
            {
                throw Refuse("The zip is protected by a password.");
            }

            allowance -= entry.Length;
            if (entry.Length < 0 || allowance < 0)
            {
                throw Refuse($"The zip unpacks to more than {maxBytes >> 20} MB, which is the limit.");
            }

            var bytes = new byte[entry.Length];
            using var stream = entry.Open();
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length
                ? bytes
                : throw new DamagedFileException($"{Quoting.Printable(entry.Name)} ends early.");
        }

        // A .json beside other boundary files is their metadata.
        var extensions = Formats.SelectMany(format => format.Extensions).ToList();
        var chosen = entries.FindAll(entry => extensions.Contains(ExtensionOf(entry)));
        chosen = chosen.Count > 0 ? chosen : entries.FindAll(entry => ExtensionOf(entry) == ".json");
        if (chosen.Count == 0)
        {
            throw Refuse($"The zip holds no {string.Join(", ", extensions[..^1])} or {extensions[^1]} file.");
        }

        foreach (var entry in chosen)
        {
            yield return new(Quoting.Printable(entry.Name), Unpack(entry), whole.CodePage, ending => Sibling(entry, ending));
        }
    }

    private static bool IsShapefilePart(FileInfo file) =>
        file.Extension.ToLowerInvariant() is ".shp" or ".shx" or ".dbf" or ".prj" or ".cpg";

    private static string ExtensionOf(ZipArchiveEntry entry) => Path.GetExtension(entry.Name).ToLowerInvariant();
}
