using System.Text;

namespace Catalog.Domain.Rasters;

/// <summary>An entry in a directory of a classic, little-endian TIFF.</summary>
internal sealed record TiffTag(ushort Id, ushort Type, int Count, byte[] Value)
{
    private const ushort TextType = 2;
    private const ushort ShortType = 3;
    private const ushort LongType = 4;
    private const int EntryBytes = 12;

    /// <summary>A value of at most this many bytes stands in its entry. A longer one follows the directory.</summary>
    private const int InlineBytes = 4;

    private static ReadOnlySpan<byte> BytesByType => [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];

    /// <summary>Values start at even offsets.</summary>
    private int BytesOutside => Value.Length > InlineBytes ? Value.Length + (Value.Length % 2) : 0;

    public static TiffTag Text(ushort id, string text) =>
        new(id, TextType, text.Length + 1, Encoding.ASCII.GetBytes($"{text}\0"));

    public static TiffTag Shorts(ushort id, params IReadOnlyList<int> values) =>
        new(id, ShortType, values.Count, [.. values.SelectMany(value => new[] { (byte)value, (byte)(value >> 8) })]);

    public static TiffTag Longs(ushort id, params IReadOnlyList<int> values) =>
        new(id, LongType, values.Count, Shorts(id, [.. values.SelectMany(value => new[] { value, value >> 16 })]).Value);

    /// <summary>The first directory of a file that we made ourselves.</summary>
    public static List<TiffTag> ReadDirectory(byte[] file)
    {
        using var reader = new BinaryReader(new MemoryStream(file));
        reader.BaseStream.Position = 4;
        reader.BaseStream.Position = reader.ReadInt32();
        List<TiffTag> tags = [];
        for (int remaining = reader.ReadUInt16(); remaining > 0; remaining--)
        {
            var id = reader.ReadUInt16();
            var type = reader.ReadUInt16();
            var count = reader.ReadInt32();
            var inline = (int)reader.BaseStream.Position;
            var offset = reader.ReadInt32();
            var length = count * BytesByType[type];
            tags.Add(new(id, type, count, file.AsSpan(length > InlineBytes ? offset : inline, length).ToArray()));
        }

        return tags;
    }

    /// <summary>The bytes that a directory takes with its values.</summary>
    public static int LengthOf(IReadOnlyList<TiffTag> tags) =>
        2 + (EntryBytes * tags.Count) + 4 + tags.Sum(tag => tag.BytesOutside);

    /// <summary>Writes a directory and its values. The next directory, if there is one, must follow at once.</summary>
    public static void WriteDirectory(BinaryWriter writer, IReadOnlyList<TiffTag> tags, bool isLast)
    {
        var sorted = tags.OrderBy(tag => tag.Id).ToList();
        var end = (int)writer.BaseStream.Position + LengthOf(tags);
        var offset = end - tags.Sum(tag => tag.BytesOutside);
        writer.Write((ushort)tags.Count);
        foreach (var tag in sorted)
        {
            writer.Write(tag.Id);
            writer.Write(tag.Type);
            writer.Write(tag.Count);
            if (tag.BytesOutside == 0)
            {
                tag.WriteValue(writer, InlineBytes);
            }
            else
            {
                writer.Write(offset);
                offset += tag.BytesOutside;
            }
        }

        writer.Write(isLast ? 0 : end);
        foreach (var tag in sorted.Where(tag => tag.BytesOutside > 0))
        {
            tag.WriteValue(writer, tag.BytesOutside);
        }
    }

    private void WriteValue(BinaryWriter writer, int paddedLength)
    {
        writer.Write(Value);
        writer.Write(new byte[paddedLength - Value.Length]);
    }
}
