using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Hashing;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure;

namespace Catalog.Cli.Import.Folders;

/// <summary>The useful files of a zip or tar archive, in a temporary folder that goes when this is disposed.</summary>
internal sealed class UnpackedArchive : IDisposable
{
    private readonly string _archive;
    private readonly ImportOptions _options;
    private readonly ImportReport _report;
    private readonly ScratchFolder _scratch = new();

    private UnpackedArchive(string archive, UnpackBudget budget, ImportOptions options, ImportReport report)
    {
        _archive = archive;
        _options = options;
        _report = report;
        Budget = budget;

        // The archive's name may be all that names its product.
        Folder = Path.Combine(_scratch.Path, FileKinds.WithoutArchiveExtension(Path.GetFileName(archive)));
        Directory.CreateDirectory(Folder);
        report.Alias(Folder, archive);
    }

    public string Folder { get; }

    /// <summary>What is left for archives inside this one.</summary>
    public UnpackBudget Budget { get; }

    /// <param name="outer">The archive that this one was found in, if any.</param>
    public static UnpackedArchive Open(string archive, UnpackedArchive? outer, ImportOptions options, ImportReport report)
    {
        using var file = File.OpenRead(archive);
        var unpacked = new UnpackedArchive(archive, outer?.Budget ?? new UnpackBudget(file.Length), options, report);
        try
        {
            unpacked.Unpack(file);
            return unpacked;
        }
        catch (Exception error)
        {
            unpacked.Dispose();
            if (IsDamage(error))
            {
                throw new InputException(archive, $"{archive} is damaged, cut short, or neither zip nor tar.", error);
            }

            throw;
        }
    }

    public void Dispose()
    {
        _report.Alias(Folder, null);
        _scratch.Dispose();
    }

    /// <summary>The readers of .NET report a malformed archive with any of these.</summary>
    private static bool IsDamage(Exception error) => error is InvalidDataException or EndOfStreamException or FormatException
        or OverflowException or NotSupportedException or InvalidOperationException or ArgumentException;

    private void Unpack(FileStream file)
    {
        var signature = new byte[2];
        file.ReadExactly(signature);
        file.Position = 0;
        if (signature is [(byte)'P', (byte)'K'])
        {
            UnpackZip(file);
            return;
        }

        using Stream tar = signature is [0x1F, 0x8B] ? new GZipStream(file, CompressionMode.Decompress) : file;
        UnpackTar(tar);
    }

    private void UnpackZip(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read);

        // The directory states every name and size, so a bad archive is refused before a byte is unpacked.
        var entries = zip.Entries.Select(entry => (Entry: entry, Path: Admit(entry.FullName, entry.Length))).ToList();
        foreach (var (entry, path) in entries.Where(entry => entry.Entry.FullName is not [.., '/' or '\\']))
        {
            const int FileTypeBits = 0xF000;
            const int SymbolicLink = 0xA000;
            if (entry.IsEncrypted)
            {
                throw new InputException(_archive, $"{_archive} is encrypted. Unpack it and import the folder.");
            }

            if (IsWanted(path, isFile: ((entry.ExternalAttributes >> 16) & FileTypeBits) != SymbolicLink))
            {
                using var content = entry.Open();
                if (Write(content, path, entry.Length) != entry.Crc32)
                {
                    throw new InputException(
                        _archive, $"{_archive} is damaged: {Quoting.Quote(entry.FullName)} does not match its checksum.");
                }
            }
        }
    }

    private void UnpackTar(Stream file)
    {
        using var tar = new GuardedTarStream(file);
        foreach (var entry in tar.Entries())
        {
            if (entry.EntryType == TarEntryType.GlobalExtendedAttributes)
            {
                Budget.Spend(_archive, entry.Length);
                continue;
            }

            var path = Admit(entry.Name, entry.Length);
            var isFile = entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile;
            if (entry.EntryType == TarEntryType.HardLink && Admit(entry.LinkName, 0) is var twin && File.Exists(twin))
            {
                // Tar stores a file that has several names once.
                using var content = File.OpenRead(twin);
                Write(content, Admit(entry.Name, content.Length), content.Length);
            }
            else if (entry.EntryType != TarEntryType.Directory && IsWanted(path, isFile))
            {
                Write(entry.DataStream ?? Stream.Null, path, entry.Length);
            }
        }

        // Gzip checks its checksum only when read to its end, which lies a few blocks of padding on.
        var rest = new byte[1 << 20];
        file.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false);
        if (rest.AsSpan().IndexOf("ustar"u8) >= 0)
        {
            throw new InputException(_archive, $"{_archive} is several archives joined. Unpack it with tar --ignore-zeros.");
        }
    }

    /// <summary>
    /// Where an entry would be unpacked. Refuses the archive if that is outside the folder, or over the budget.
    /// </summary>
    private string Admit(string name, long length)
    {
        var segments = name.Split('/', '\\');
        if (name is ['/' or '\\', ..] or [_, ':', ..] || segments.Contains("..") || name.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(
                _archive, $"{_archive} is refused: the path {Quoting.Quote(name)} leads out of the archive.");
        }

        Budget.Spend(_archive, length);
        return Path.GetFullPath(Path.Combine([Folder, .. segments]));
    }

    private bool IsWanted(string path, bool isFile)
    {
        var kind = FileKinds.Of(Path.GetFileName(path));
        if (!isFile && kind is FileKind.Mask or FileKind.Metadata or FileKind.Companion or FileKind.Cube)
        {
            _report.Fail(path, "It is a link, and links in archives are not followed. Pack the file itself.");
            return false;
        }

        // A provider's own band is no stack, and a product has many.
        var mayHoldMask = RasterBands.MayBeNamed(path) && new FoundFile(path, kind).Product is null;
        var reason = kind switch
        {
            _ when !isFile => SkipReasons.Link,
            FileKind.Other => SkipReasons.NotNeeded,
            FileKind.OtherLayer when !mayHoldMask => SkipReasons.OtherLayer,
            FileKind.Image or FileKind.Band when _options.SkipImages && !mayHoldMask => SkipReasons.NoImages,
            _ => null,
        };
        if (reason is not null)
        {
            _report.Skip(path, reason);
        }

        return reason is null;
    }

    /// <summary>Writes exactly the stated length, whatever the stream holds, and gives its CRC-32.</summary>
    private static uint Write(Stream content, string path, long length)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var target = File.Create(path);
        var checksum = new Crc32();
        var buffer = new byte[Math.Min(length, 64 << 10)];
        for (var left = length; left > 0; left -= buffer.Length)
        {
            var chunk = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            content.ReadExactly(chunk);
            checksum.Append(chunk);
            target.Write(chunk);
        }

        return checksum.GetCurrentHashAsUInt32();
    }
}
