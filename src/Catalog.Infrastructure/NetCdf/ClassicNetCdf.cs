using System.Buffers.Binary;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>
/// The NetCDF library reads the missing end of a version 3 file as zeros, which may mean clear sky. Its header tells its length.
/// </summary>
internal sealed class ClassicNetCdf
{
    private static readonly int[] BytesOfType = [0, 1, 1, 2, 4, 4, 8];

    private readonly Stream _file;

    private ClassicNetCdf(Stream file) => _file = file;

    /// <summary>False for other versions too, whose library notices by itself.</summary>
    public static bool IsCutShort(Stream file)
    {
        try
        {
            return new ClassicNetCdf(file).StatedLength() > file.Length;
        }
        catch (EndOfStreamException)
        {
            return true;
        }
    }

    /// <summary>Leaves out the padding after the values, of up to three bytes a variable and record.</summary>
    private long StatedLength()
    {
        const long Version1 = 0x43444601, Version2 = 0x43444602;
        var version = Next();
        if (version is not (Version1 or Version2))
        {
            return 0;
        }

        var records = Next() is var stated && stated == uint.MaxValue ? 0 : stated;
        List<long> dimensions = [];
        ReadList(() => dimensions.Add(Next()));
        ReadList(SkipAttribute);

        long fixedEnd = 0, recordEnd = 0;
        List<long> recordSizes = [];
        ReadList(() =>
        {
            // The dimension that grows by records has the length 0, and comes first.
            var isRecord = false;
            for (var left = Next(); left > 0; left--)
            {
                isRecord |= dimensions.ElementAtOrDefault((int)Next()) == 0;
            }

            ReadList(SkipAttribute);
            Next();
            var size = Next();
            var start = version == Version1 ? Next() : (Next() << 32) + Next();
            if (isRecord)
            {
                recordSizes.Add(size);
                recordEnd = Math.Max(recordEnd, start + size - 3);
            }
            else
            {
                fixedEnd = Math.Max(fixedEnd, start + size - 3);
            }
        });

        // The records of a single variable are not padded.
        var recordSize = recordSizes is [var only] ? only - 3 : recordSizes.Sum();
        return Math.Max(fixedEnd, records == 0 ? 0 : recordEnd + ((records - 1) * recordSize));
    }

    /// <summary>A list is a tag, a count, and elements that each start with a name.</summary>
    private void ReadList(Action readElement)
    {
        Next();
        for (var left = Next(); left > 0; left--)
        {
            Skip(Next());
            readElement();
        }
    }

    private void SkipAttribute()
    {
        var size = BytesOfType.ElementAtOrDefault((int)Next());
        Skip(size * Next());
    }

    private void Skip(long bytes) => _file.Position += (bytes + 3) / 4 * 4;

    private long Next()
    {
        Span<byte> word = stackalloc byte[4];
        _file.ReadExactly(word);
        return BinaryPrimitives.ReadUInt32BigEndian(word);
    }
}
