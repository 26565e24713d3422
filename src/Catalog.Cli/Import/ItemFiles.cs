using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Cli.StacParquet;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>Opens files that may hold many Items.</summary>
internal static class ItemFiles
{
    /// <summary>
    /// The one JSON value of a small file. Null for any other, which is then read Item by Item, with each fault reported.
    /// </summary>
    public static JsonNode? ReadDocument(string path, Encoding? codePage)
    {
        try
        {
            return LocalPaths.LengthOf(path) <= MetadataFile.MaxBytes
                ? JsonText.Parse(TextDecoder.Decode(File.ReadAllBytes(path), path, codePage), path)
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>By its name or its first bytes.</summary>
    public static bool IsParquet(string path)
    {
        using var file = File.OpenHandle(path);
        Span<byte> start = stackalloc byte[5];
        RandomAccess.Read(file, start, 0);

        // What follows the magic word is no text, unlike the rest of a manifest's first column name.
        return ItemLayout.IsFileName(path) || (start.StartsWith("PAR1"u8) && start[4] == 0x15);
    }

    /// <summary>The file's content from its start, unpacked if it is gzipped. The file stays open.</summary>
    public static Stream Content(FileStream file)
    {
        file.Position = 0;
        var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
    }

    /// <summary>
    /// .NET says nothing when gzip data is cut short or other bytes follow it. A whole file ends with the length of its last
    /// part's content, which cannot be more than all the content.
    /// </summary>
    public static void CheckGzipEnd(FileStream file)
    {
        using var gzip = Content(file) as GZipStream;
        if (gzip is null)
        {
            return;
        }

        var buffer = new byte[1 << 16];
        long length = 0;
        while (gzip.Read(buffer) is > 0 and var count)
        {
            length += count;
        }

        var unread = file.Length - file.Position;
        RandomAccess.Read(file.SafeFileHandle, buffer.AsSpan(0, 4), Math.Max(0, file.Length - 4));
        if (unread > 0 || BinaryPrimitives.ReadUInt32LittleEndian(buffer) > length)
        {
            throw new InputException(file.Name, $"{file.Name} is cut short, or goes on after the end of its gzip data.");
        }
    }
}
