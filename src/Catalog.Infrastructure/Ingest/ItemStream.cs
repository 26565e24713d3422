using System.Runtime.CompilerServices;
using System.Text;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Storage;

namespace Catalog.Infrastructure.Ingest;

/// <summary>What stands where an Item belongs, which may be malformed. Its bytes are valid until the next is read.</summary>
/// <param name="Line">The line where it starts.</param>
/// <param name="InList">Whether it is in an array or a FeatureCollection, where many may share a line.</param>
internal readonly record struct RawItem(long Line, bool InList, ReadOnlyMemory<byte> Json)
{
    /// <summary>Refuses an Item past the limit, of which only the start was kept.</summary>
    public void CheckSize()
    {
        if (Json.Length > StacJson.MaxBytes)
        {
            throw new TooLargeException("item", $"The Item is larger than {StacJson.MaxBytes >> 20} MB.");
        }
    }
}

/// <summary>
/// Reads the Items of a stream of any length, in the forms that <see cref="ItemScanner"/> knows, and always to its end.
/// When the rest cannot be read it throws an <see cref="InputException"/>, after the Items before.
/// </summary>
internal sealed class ItemStream(Stream stream)
{
    private readonly ItemScanner _scanner = new();

    private byte[] _buffer = new byte[1 << 18];
    private int _start, _end;
    private long _line = 1;
    private bool _afterReturn, _ended, _badEncoding;

    private Span<byte> Held => _buffer.AsSpan(_start, _end - _start);

    public async IAsyncEnumerable<RawItem> ReadAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await DetectEncodingAsync(cancellation);
        while (true)
        {
            var (length, isItem) = _scanner.Next(Held, _ended);
            if (length > 0)
            {
                var piece = new RawItem(_line, _scanner.InList, _buffer.AsMemory(_start, length));
                Advance(length);
                if (isItem)
                {
                    yield return piece;
                }
            }
            else if (_ended || Held.Length > StacJson.MaxBytes)
            {
                CheckEnd();
                yield break;
            }
            else
            {
                await FillAsync(cancellation);
            }
        }
    }

    private void CheckEnd()
    {
        if (Held.Length > StacJson.MaxBytes)
        {
            throw new TooLargeException(
                "item", $"A value on line {_line} is larger than {StacJson.MaxBytes >> 20} MB; the rest was not read.");
        }

        if (_badEncoding)
        {
            throw new InputException("body", $"The text after line {_line} is not valid UTF-16 or UTF-32, and was not read.");
        }

        if (_scanner.InList)
        {
            throw new InputException("body", $"The JSON ends early: the list is still open on line {_line}.");
        }
    }

    /// <summary>Transcodes the UTF-16 that PowerShell's redirection writes.</summary>
    private async Task DetectEncodingAsync(CancellationToken cancellation)
    {
        _end = await stream.ReadAtLeastAsync(_buffer.AsMemory(0, 64), 64, throwOnEndOfStream: false, cancellation);
        var encoding = TextDecoder.Detect(Held);
        if (encoding is not UTF8Encoding)
        {
            stream = Encoding.CreateTranscodingStream(new PrefixedStream(Held.ToArray(), stream), encoding, Encoding.UTF8);
            _end = 0;
        }
    }

    /// <summary>Lines end in LF, CR or both, and a piece may end between the two.</summary>
    private void Advance(int length)
    {
        var passed = Held[..length];
        _line += passed.Count((byte)'\n') + passed.Count((byte)'\r') - passed.Count("\r\n"u8);
        if (_afterReturn && passed[0] == '\n')
        {
            _line--;
        }

        _afterReturn = passed[^1] == '\r';
        _start += length;
    }

    /// <summary>Doubles what is held, which keeps the rescans of a large Item linear in all.</summary>
    private async Task FillAsync(CancellationToken cancellation)
    {
        var wanted = Math.Max(1, Held.Length);
        if (_buffer.Length - _end < wanted)
        {
            var room = wanted > _buffer.Length / 2 ? new byte[_buffer.Length * 2] : _buffer;
            Held.CopyTo(room);
            _buffer = room;
            _end -= _start;
            _start = 0;
        }

        try
        {
            for (var target = _end + wanted; _end < target && !_ended;)
            {
                var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancellation);
                _end += count;
                _ended = count == 0;
            }
        }
        catch (DecoderFallbackException)
        {
            _badEncoding = true;
            _ended = true;
        }
    }
}
