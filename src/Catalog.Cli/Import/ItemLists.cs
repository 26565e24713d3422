using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Cli.Import;

/// <summary>One Item of a list, or why it could not be read.</summary>
/// <param name="Position">How many lines or features the list has up to and with this one.</param>
/// <param name="Done">The share of the file read so far, from 0 to 1.</param>
internal readonly record struct ListedItem(string Source, long Position, double Done, JsonObject? Item, string? Fault = null);

/// <summary>Files of many Items: NDJSON of any size, gzipped or not, and FeatureCollections that fit in memory.</summary>
internal static class ItemLists
{
    private const int MaxLineChars = 16 << 20;
    private const int MaxCollectionBytes = 256 << 20;

    /// <summary>Whether a file named .json is NDJSON after all: its first line is a whole object, and another follows.</summary>
    public static bool IsLineByLine(string path)
    {
        using var reader = new StreamReader(path);
        var lines = Lines(reader).Select(line => line?.Trim()).Where(line => line != "").Take(2).ToList();
        return lines is [['{', .., '}'], ['{', ..]];
    }

    /// <param name="skip">The position that an earlier run reached.</param>
    public static IEnumerable<ListedItem> Read(string path, long skip, Encoding? codePage) =>
        IsOneDocument(path)
            ? ReadCollection(path, codePage).Where(item => item.Position > skip)
            : ReadLines(path, skip, codePage);

    private static bool IsOneDocument(string path)
    {
        using var reader = new StreamReader(path);
        return reader.Peek() == '['
            || (Path.GetExtension(path).ToLowerInvariant() is ".json" or ".geojson" && !IsLineByLine(path));
    }

    private static IEnumerable<ListedItem> ReadCollection(string path, Encoding? codePage)
    {
        if (new FileInfo(path).Length > MaxCollectionBytes)
        {
            throw new InputException(
                path, $"{path} is one JSON document of over {MaxCollectionBytes >> 20} MB. Write it as NDJSON.");
        }

        var json = JsonText.Parse(TextDecoder.Decode(File.ReadAllBytes(path), path, codePage), path);
        var features = json as JsonArray ?? json.Member("features") as JsonArray
            ?? throw new InputException(path, $"{path} is neither NDJSON nor a FeatureCollection.");
        return features.Select(
            (feature, index) => Listed($"{path}, feature {index + 1}", index + 1, (index + 1.0) / features.Count, feature));
    }

    private static IEnumerable<ListedItem> ReadLines(string path, long skip, Encoding? codePage)
    {
        using var file = File.OpenRead(path);

        // Latin-1 hands UTF-8 lines over byte for byte, so that one line in a wrong encoding fails alone.
        var encoding = EncodingOf(path);
        var isWide = encoding is not UTF8Encoding;
        using var reader = new StreamReader(
            Content(file), isWide ? Encoding.GetEncoding(encoding.CodePage) : Encoding.Latin1, false, 1 << 16);
        long position = 0;
        foreach (var line in Lines(reader).Where(_ => ++position > skip))
        {
            var source = $"{path}, line {position}";
            var done = (double)file.Position / file.Length;
            ListedItem? item;
            try
            {
                var text = line is null ? throw new InputException(source, $"{source} is longer than {MaxLineChars >> 20} MB.")
                    : isWide ? TextDecoder.Trim(line)
                    : TextDecoder.Decode(Encoding.Latin1.GetBytes(line), source, codePage);

                // GeoJSON text sequences start each record with a separator.
                text = text.TrimStart('\u001E').TrimEnd().TrimEnd(',');
                item = text.Length > 0 ? Listed(source, position, done, JsonText.Parse(text, source)) : null;
            }
            catch (InputException error)
            {
                item = new(source, position, done, null, error.Message);
            }

            if (item is { } read)
            {
                yield return read;
            }
        }
    }

    private static ListedItem Listed(string source, long position, double done, JsonNode? json) =>
        new(source, position, done, json as JsonObject, json is JsonObject ? null : "An Item is a JSON object.");

    private static Stream Content(FileStream file)
    {
        var isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private static Encoding EncodingOf(string path)
    {
        using var content = Content(File.OpenRead(path));
        var start = new byte[8];
        return TextDecoder.Detect(start.AsSpan(0, content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)));
    }

    /// <summary>
    /// Null stands for a line too long to keep, which <see cref="TextReader.ReadLine"/> would keep all the same.
    /// </summary>
    private static IEnumerable<string?> Lines(TextReader reader)
    {
        var buffer = new char[1 << 14];
        var line = new StringBuilder();
        var afterReturn = false;
        while (reader.Read(buffer) is > 0 and var count)
        {
            for (var start = 0; start < count;)
            {
                var length = buffer.AsSpan(start, count - start).IndexOfAny('\r', '\n') is >= 0 and var found
                    ? found
                    : count - start;
                line.Append(buffer, start, line.Length <= MaxLineChars ? length : 0);
                start += length;
                afterReturn &= length == 0;
                if (start < count)
                {
                    if (!(afterReturn && buffer[start] == '\n'))
                    {
                        yield return line.Length <= MaxLineChars ? line.ToString() : null;
                    }

                    afterReturn = buffer[start++] == '\r';
                    line.Clear();
                }
            }
        }

        yield return line.Length <= MaxLineChars ? line.ToString() : null;
    }
}
