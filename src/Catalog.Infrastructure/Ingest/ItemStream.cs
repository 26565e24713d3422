using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Storage;

namespace Catalog.Infrastructure.Ingest;

/// <summary>One Item's JSON, valid until the next is read.</summary>
/// <param name="Line">Its line in NDJSON; null in the other forms.</param>
/// <param name="TooLarge">The Item is past the limit and was skipped, so there is no JSON.</param>
internal readonly record struct RawItem(long? Line, ReadOnlyMemory<byte> Json, bool TooLarge = false);

/// <summary>
/// Cuts a stream of any length into Items, holding one at a time. It reads NDJSON, a FeatureCollection, a JSON array, and
/// stac-fastapi's <c>{"items": {id: item}}</c>. It only finds where Items end, so a malformed one does not hide the rest.
/// </summary>
internal sealed class ItemStream(Stream stream)
{
    private static readonly SearchValues<byte> Structure = SearchValues.Create("\"{}[]"u8);

    // Between Items: white space, commas, and the record separator of GeoJSON sequences.
    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t\r\n,\u001e"u8);

    private byte[] _buffer = new byte[1 << 18];
    private int _start, _end;

    private enum Form
    {
        Unknown,
        Lines,
        Values,
        List,
    }

    private Span<byte> Held => _buffer.AsSpan(_start, _end - _start);

    public async IAsyncEnumerable<RawItem> ReadAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await DecodeAsync(cancellation);
        Form form;
        while ((form = Detect()) == Form.Unknown && Held.Length <= StacJson.MaxBytes && await FillAsync(cancellation))
        {
        }

        await foreach (var item in form is Form.List or Form.Values ? ValuesAsync(form, cancellation) : LinesAsync(cancellation))
        {
            yield return item;
        }
    }

    /// <summary>Skips a byte-order mark, and transcodes the UTF-16 that PowerShell's redirection writes.</summary>
    private async Task DecodeAsync(CancellationToken cancellation)
    {
        _end = await stream.ReadAtLeastAsync(_buffer.AsMemory(0, 64), 64, throwOnEndOfStream: false, cancellation);
        if (TextDecoder.Detect(Held) is not UTF8Encoding and var encoding)
        {
            stream = Encoding.CreateTranscodingStream(
                new PrefixedStream(Held.ToArray(), stream), encoding, new UTF8Encoding(false));
            _end = await stream.ReadAtLeastAsync(_buffer, 3, throwOnEndOfStream: false, cancellation);
        }

        _start = Held.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
    }

    /// <summary>Tells the form from the first JSON value, and for a list moves to its first Item.</summary>
    private Form Detect()
    {
        var reader = new Utf8JsonReader(Held, isFinalBlock: false, default);
        try
        {
            var inList = false;
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject
                    && (inList || reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray }))
                {
                    _start += (int)reader.BytesConsumed;
                    return Form.List;
                }

                if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject })
                {
                    return Held[..(int)reader.BytesConsumed].TrimStart(" \t\r\n"u8).Contains((byte)'\n')
                        ? Form.Values
                        : Form.Lines;
                }

                inList = reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName }
                    && (reader.ValueTextEquals("features"u8) || reader.ValueTextEquals("items"u8));
            }

            return Form.Unknown;
        }
        catch (JsonException)
        {
            return Form.Lines;
        }
    }

    private async IAsyncEnumerable<RawItem> LinesAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        for (long line = 1; Held.Length > 0 || await FillAsync(cancellation); line++)
        {
            var (length, searched, tooLarge) = (0, 0, false);
            while ((length = Held[searched..].IndexOf((byte)'\n')) < 0)
            {
                if (Held.Length > StacJson.MaxBytes)
                {
                    (_start, tooLarge) = (_end, true);
                }

                searched = Held.Length;
                if (!await FillAsync(cancellation))
                {
                    break;
                }
            }

            var text = _buffer.AsMemory(_start, length < 0 ? searched : searched + length);
            _start = Math.Min(_end, _start + text.Length + 1);
            text = text.Trim(" \t\r\u001e"u8);
            if (tooLarge || !text.IsEmpty)
            {
                yield return new(line, tooLarge ? default : text, tooLarge);
            }
        }
    }

    private async IAsyncEnumerable<RawItem> ValuesAsync(Form form, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (await SkipFillerAsync(cancellation))
        {
            if (form == Form.List && Held[0] is (byte)']' or (byte)'}')
            {
                yield break;
            }

            var value = await TakeValueAsync(cancellation);
            var first = value.Span[0];
            if (first == '"' && await SkipFillerAsync(cancellation) && Held[0] == ':')
            {
                // That was the key of an Item in a map.
                _start++;
                continue;
            }

            yield return new(null, first == '{' ? value : "null"u8.ToArray());
        }

        if (form == Form.List)
        {
            throw Truncated();
        }
    }

    private async ValueTask<ReadOnlyMemory<byte>> TakeValueAsync(CancellationToken cancellation)
    {
        int length;
        while ((length = LengthOfValue(Held)) < 0)
        {
            if (Held.Length > StacJson.MaxBytes)
            {
                throw new TooLargeException(
                    "item", $"An Item is larger than {StacJson.MaxBytes >> 20} MB; the Items after it were not read.");
            }

            // Doubling what is held keeps the rescans of a large Item linear in all.
            var scanned = Held.Length;
            while (Held.Length < 2 * scanned && await FillAsync(cancellation))
            {
            }

            if (Held.Length == scanned)
            {
                throw Truncated();
            }
        }

        _start += length;
        return _buffer.AsMemory(_start - length, length);
    }

    /// <summary>Where the value at the front ends, by its brackets and quotes alone; -1 when it goes on.</summary>
    private static int LengthOfValue(ReadOnlySpan<byte> json)
    {
        if (json[0] is not ((byte)'{' or (byte)'[' or (byte)'"'))
        {
            return json[1..].IndexOfAny(",]}\n"u8) is >= 0 and var rest ? rest + 1 : -1;
        }

        var (at, depth) = (0, 0);
        while (json[at..].IndexOfAny(Structure) is >= 0 and var skipped)
        {
            var mark = json[at + skipped];
            at += skipped + 1;
            depth += mark switch { (byte)'{' or (byte)'[' => 1, (byte)'"' => 0, _ => -1 };
            if (mark == '"' && (at = EndOfString(json, at)) < 0)
            {
                break;
            }

            if (depth == 0)
            {
                return at;
            }
        }

        return -1;
    }

    private static int EndOfString(ReadOnlySpan<byte> json, int at)
    {
        while (at < json.Length && json[at..].IndexOfAny((byte)'"', (byte)'\\') is >= 0 and var skipped)
        {
            if (json[at + skipped] == '"')
            {
                return at + skipped + 1;
            }

            at += skipped + 2;
        }

        return -1;
    }

    private async ValueTask<bool> SkipFillerAsync(CancellationToken cancellation)
    {
        int filler;
        while ((filler = Held.IndexOfAnyExcept(Filler)) < 0)
        {
            _start = _end;
            if (!await FillAsync(cancellation))
            {
                return false;
            }
        }

        _start += filler;
        return true;
    }

    private async ValueTask<bool> FillAsync(CancellationToken cancellation)
    {
        if (_end == _buffer.Length)
        {
            var room = Held.Length > _buffer.Length / 2 ? new byte[_buffer.Length * 2] : _buffer;
            Held.CopyTo(room);
            (_buffer, _start, _end) = (room, 0, _end - _start);
        }

        var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancellation);
        _end += count;
        return count > 0;
    }

    private static InputException Truncated() => new("body", "The JSON ends early, so the upload is incomplete.");
}
