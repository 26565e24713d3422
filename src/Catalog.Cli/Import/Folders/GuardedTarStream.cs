using System.Formats.Tar;

namespace Catalog.Cli.Import.Folders;

/// <summary>
/// Watches what <see cref="TarReader"/> reads, for two things it lets pass: it allocates whatever size an extended header
/// declares, and it takes an archive cut off between two entries for a whole one.
/// </summary>
internal sealed class GuardedTarStream(Stream inner) : Stream
{
    private const int BlockSize = 512;
    private const int TypeOffset = 156;

    private bool _readingHeaders;
    private bool _metEndMarker;

    public override bool CanRead => true;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    /// <summary>The entries up to the block of zeros that marks the end.</summary>
    public IEnumerable<TarEntry> Entries()
    {
        using var reader = new TarReader(this, leaveOpen: true);
        while (true)
        {
            (_readingHeaders, _metEndMarker) = (true, false);
            var entry = reader.GetNextEntry();
            _readingHeaders = false;
            if (entry is null && _metEndMarker)
            {
                yield break;
            }

            yield return entry ?? throw new EndOfStreamException("It stops before its end marker.");
            if (!CanSeek)
            {
                entry.DataStream?.CopyTo(Null);
            }
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (!_readingHeaders)
        {
            return inner.Read(buffer);
        }

        inner.ReadExactly(buffer);
        _metEndMarker = buffer.Length == BlockSize && !buffer.ContainsAnyExcept((byte)0);
        return buffer.Length == BlockSize && IsOversizedExtension(buffer)
            ? throw new InvalidDataException("A header declares over 2 MB of names or attributes.")
            : buffer.Length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    /// <summary>The size is twelve characters of octal, in which 2 MB is the first number of eight digits.</summary>
    private static bool IsOversizedExtension(ReadOnlySpan<byte> header) =>
        (char)header[TypeOffset] is 'x' or 'g' or 'L' or 'K'
        && header.Slice(124, 12).TrimStart("0 \0"u8).TrimEnd(" \0"u8).Length >= 8;
}
