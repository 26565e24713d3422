using System.IO.Compression;
using System.Text;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries.Formats;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>Finds the boundary files of a zip, and of the zips inside it. The limits hold for all of them together.</summary>
internal sealed class BoundaryZip(int maxBytes, Func<SourceFile, IEnumerable<SourceLayer>> layersOf)
{
    public const int MaxEntries = 20_000;

    private const int MaxDepth = 4;

    /// <summary>How much of a table or an XML file is looked at, to tell whether it holds boundaries.</summary>
    private const int PeekBytes = 1 << 16;

    private long _bytes;
    private int _entries;
    private int _files;

    public static bool IsZip(byte[] content) => content is [(byte)'P', (byte)'K', < (byte)'\t', ..];

    public static bool IsZipName(string name) => ExtensionOf(name) is ".zip" or ".kmz" or ".shz";

    public IEnumerable<SourceLayer> Read(SourceFile zip)
    {
        foreach (var layer in Read(zip, prefix: "", depth: 1))
        {
            yield return layer;
        }

        if (_files == 0)
        {
            throw BoundaryFile.Refuse($"The zip or folder holds no {BoundaryFile.Kinds}.");
        }
    }

    private static string ExtensionOf(string name) => Path.GetExtension(name).ToLowerInvariant();

    /// <summary>Some Windows tools write backslashes.</summary>
    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/');

    private static string NameOf(ZipArchiveEntry entry) => Path.GetFileName(PathOf(entry));

    private static string FolderOf(ZipArchiveEntry entry) => PathOf(entry)[..^NameOf(entry).Length];

    /// <summary>Tables, XML and JSON that lie beside other boundary files are taken for their metadata.</summary>
    private static List<ZipArchiveEntry> Choose(List<ZipArchiveEntry> entries)
    {
        var chosen = entries.FindAll(entry => BoundaryFile.IsBoundaryName(NameOf(entry)));
        if (chosen.Count == 0)
        {
            chosen = entries.FindAll(entry => ExtensionOf(entry.Name) switch
            {
                ".csv" or ".tsv" or ".txt" => CsvFormat.HasOutlines(Peek(entry)),
                ".xml" => IsoXmlLayer.IsTaskData(Peek(entry)),
                _ => false,
            });
        }

        if (chosen.Count == 0)
        {
            var hasZips = entries.Exists(entry => IsZipName(entry.Name));
            chosen = entries.FindAll(
                entry => ExtensionOf(entry.Name) == ".json" && (!hasZips || Peek(entry).Contains("\"coordinates\"")));
        }

        return chosen;
    }

    private static string Peek(ZipArchiveEntry entry)
    {
        var start = new byte[Math.Clamp(entry.Length, 0, PeekBytes)];
        using var stream = Open(entry);
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return SourceFile.AsciiOf(start);
    }

    private static Stream Open(ZipArchiveEntry entry) =>
        entry.IsEncrypted ? throw BoundaryFile.Refuse("The zip is protected by a password.") : entry.Open();

    /// <param name="prefix">The names of the inner zips that lead here.</param>
    private IEnumerable<SourceLayer> Read(SourceFile file, string prefix, int depth)
    {
        if (depth > MaxDepth)
        {
            throw BoundaryFile.Refuse($"The file nests zips more than {MaxDepth} deep, which is the limit.");
        }

        using var zip = new ZipArchive(new MemoryStream(file.Content));
        _entries += zip.Entries.Count;
        if (_entries > MaxEntries)
        {
            throw BoundaryFile.Refuse($"The zip has more than {MaxEntries:N0} entries, which is the limit.");
        }

        if (depth == 1 && zip.GetEntry("xl/workbook.xml") is not null)
        {
            throw BoundaryFile.Refuse("The file is a workbook. Save the sheet as CSV, with the outlines as WKT.");
        }

        // macOS adds a "._" twin of each file, which holds no data.
        var entries = zip.Entries.Where(entry => !NameOf(entry).StartsWith('.')).OrderBy(PathOf, StringComparer.Ordinal).ToList();
        var folders = entries.GroupBy(FolderOf, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(folder => folder.Key, Index, StringComparer.OrdinalIgnoreCase);
        var filesBefore = _files;
        foreach (var entry in Choose(entries))
        {
            _files++;
            var source = Unpack(entry, prefix, file.CodePage) with { Folder = folders[FolderOf(entry)] };
            foreach (var layer in layersOf(source))
            {
                yield return layer;
            }
        }

        foreach (var entry in entries.Where(entry => IsZipName(entry.Name)))
        {
            var inner = Unpack(entry, prefix, file.CodePage);
            foreach (var layer in Read(inner, $"{inner.Name}/", depth + 1))
            {
                yield return layer;
            }
        }

        if (depth > 1 && _files == filesBefore)
        {
            yield return SourceLayer.Unread(file.Name, "holds no boundary file");
        }
    }

    private Dictionary<string, Func<byte[]>> Index(IEnumerable<ZipArchiveEntry> folder) => folder
        .DistinctBy(NameOf, StringComparer.OrdinalIgnoreCase)
        .ToDictionary(NameOf, Func<byte[]> (entry) => () => Unpack(entry), StringComparer.OrdinalIgnoreCase);

    private SourceFile Unpack(ZipArchiveEntry entry, string prefix, Encoding? codePage) =>
        new(prefix + Quoting.Printable(NameOf(entry)), Unpack(entry), codePage) { FileName = NameOf(entry) };

    private byte[] Unpack(ZipArchiveEntry entry)
    {
        if (entry.Length < 0 || entry.Length > maxBytes - _bytes)
        {
            throw BoundaryFile.Refuse($"The zip unpacks to more than {maxBytes >> 20} MB, which is the limit.");
        }

        _bytes += entry.Length;
        var bytes = new byte[entry.Length];
        using var stream = Open(entry);
        return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length
            ? bytes
            : throw new DamagedFileException($"{Quoting.Printable(entry.Name)} ends early.");
    }
}
