using System.Text.Json;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>
/// Cuts JSON text into Items. It takes any sequence of Items (NDJSON or indented), arrays, FeatureCollections and stac-fastapi's
/// <c>{"items": {id: item}}</c>. It only finds where Items end, so a malformed one does not hide the rest. All it passes over is
/// punctuation, comments and a collection's other members: anything else is handed on as an Item, to be refused as one.
/// </summary>
internal sealed class ItemScanner
{
    private static readonly Piece NeedMore = new(0, IsItem: false);

    /// <summary>The brackets that will close the collection and the list that are open.</summary>
    private readonly Stack<byte> _closers = new();

    private Member _member;

    /// <summary>Set while the rest of an Item that is too large goes by, and tells how to find its end.</summary>
    private Layout? _skipping;

    private enum Member
    {
        None,
        List,
        Other,
    }

    private enum Layout
    {
        OneLine,
        Indented,
    }

    public bool InList => _closers.Count > 0;

    /// <summary>The piece at the front of the text, for the caller to drop. A length of 0 asks for more text.</summary>
    /// <param name="isAll">Whether the input ends with this text.</param>
    public Piece Next(ReadOnlySpan<byte> text, bool isAll)
    {
        if (text.IsEmpty)
        {
            return NeedMore;
        }

        if (_skipping is { } layout)
        {
            var end = EndOfDamage(text, layout);
            _skipping = end < 0 ? layout : null;
            return end == 0 ? Next(text, isAll) : new(end < 0 ? text.Length - 1 : end, IsItem: false);
        }

        if (JsonSpans.LengthOfFiller(text, isAll) is > 0 and var filler)
        {
            return new(filler, IsItem: false);
        }

        if (InList)
        {
            return NextInList(text);
        }

        return text[0] switch
        {
            (byte)'[' => Open(text),
            (byte)'{' => NextObject(text, isAll),
            _ => NextDamaged(text, isAll),
        };
    }

    private static bool IsListName(ReadOnlySpan<byte> name) => name.SequenceEqual("features"u8) || name.SequenceEqual("items"u8);

    /// <summary>A damaged line ends with the line, and a damaged indented Item before the next line that opens a value.</summary>
    private static int EndOfDamage(ReadOnlySpan<byte> text, Layout layout)
    {
        for (var at = 0; text[at..].IndexOfAny("\r\n"u8) is >= 0 and var skipped; at += skipped + 1)
        {
            if (layout == Layout.OneLine || text[(at + skipped + 1)..] is [(byte)'{' or (byte)'[', ..])
            {
                return at + skipped;
            }
        }

        return -1;
    }

    private Piece Open(ReadOnlySpan<byte> text)
    {
        _closers.Push(text[0] == '[' ? (byte)']' : (byte)'}');
        _member = Member.None;
        return new(1, IsItem: false);
    }

    /// <summary>An Item may have a member named features too, and its type may come last, so the whole object decides.</summary>
    private Piece NextObject(ReadOnlySpan<byte> text, bool isAll)
    {
        var outline = ObjectOutline.Of(text);
        var isTooLarge = outline.IsCutOff && text.Length > StacJson.MaxBytes;
        if (outline.IsCutOff && !isAll && !isTooLarge && !outline.IsCollection)
        {
            return NeedMore;
        }

        var mayBeItem = outline.IsFeature || (outline.HasItemMembers && !isTooLarge);
        if (outline.IsCollection || (outline.HasList && !mayBeItem))
        {
            return Open(text);
        }

        if (outline.Length == 0)
        {
            return NextDamaged(text, isAll);
        }

        // A brace too many ends an Item early, so an Item on one line is believed only when no stray text follows it.
        var rest = text[outline.Length..].TrimStart(" \t,"u8);
        if (rest.IsEmpty && !isAll && text.Length <= StacJson.MaxBytes)
        {
            return NeedMore;
        }

        var isWhole = rest is [] or [(byte)'{' or (byte)'[' or (byte)'/' or 0xEF or < 0x20, ..];
        return isWhole ? new(outline.Length, IsItem: true) : NextDamaged(text, isAll);
    }

    private Piece NextDamaged(ReadOnlySpan<byte> text, bool isAll)
    {
        var opensAlone = text[0] == '{' && text[1..].TrimStart(" \t"u8) is [(byte)'\r' or (byte)'\n', ..];
        var layout = opensAlone ? Layout.Indented : Layout.OneLine;
        if (EndOfDamage(text, layout) is >= 0 and var end)
        {
            return new(end, IsItem: true);
        }

        if (!isAll && text.Length <= StacJson.MaxBytes)
        {
            return NeedMore;
        }

        // The last byte may be the line break before the next Item.
        _skipping = layout;
        return new(isAll ? text.Length : text.Length - 1, IsItem: true);
    }

    private Piece NextInList(ReadOnlySpan<byte> text)
    {
        if (text[0] == _closers.Peek())
        {
            _closers.Pop();
            _member = Member.None;
            return new(1, IsItem: false);
        }

        if (_member == Member.List && text[0] is (byte)'[' or (byte)'{')
        {
            return Open(text);
        }

        var length = JsonSpans.LengthOfValue(text);
        var rest = text[length..].TrimStart(" \t\r\n"u8);
        if (length == 0 || (text[0] == '"' && rest.IsEmpty))
        {
            return NeedMore;
        }

        if (text[0] == '"' && rest[0] == ':' && _closers.Peek() == '}')
        {
            // Directly in a collection this names a member. One level down it is an Item's key, which says nothing more.
            if (_closers.Count == 1)
            {
                _member = IsListName(text[1..(length - 1)]) ? Member.List : Member.Other;
            }

            return new(text.Length - rest.Length + 1, IsItem: false);
        }

        var isMember = _member != Member.None && JsonSpans.IsWellFormed(text[..length]);
        _member = Member.None;
        return new(length, IsItem: !isMember);
    }

    public readonly record struct Piece(int Length, bool IsItem);

    /// <summary>What the members of an object show, as far as it can be read.</summary>
    private struct ObjectOutline
    {
        /// <summary>0 when the object is malformed or cut off.</summary>
        public int Length;
        public bool IsCutOff, HasList, HasItemMembers, IsFeature, IsFeatureCollection;

        public readonly bool IsCollection => HasList && IsFeatureCollection;

        public static ObjectOutline Of(ReadOnlySpan<byte> text)
        {
            var outline = default(ObjectOutline);
            var reader = new Utf8JsonReader(text, isFinalBlock: false, new(JsonSpans.Lenient));
            try
            {
                reader.Read();
                while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                {
                    var name = reader.ValueSpan;
                    if (!reader.Read())
                    {
                        break;
                    }

                    var opens = reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;
                    var type = name.SequenceEqual("type"u8) ? reader.ValueSpan : [];
                    outline.HasList |= opens && IsListName(name);
                    outline.HasItemMembers |= name.SequenceEqual("properties"u8) || name.SequenceEqual("geometry"u8);
                    outline.IsFeature |= type.SequenceEqual("Feature"u8);
                    outline.IsFeatureCollection |= type.SequenceEqual("FeatureCollection"u8);
                    if (outline.IsCollection || !reader.TrySkip())
                    {
                        break;
                    }
                }

                outline.IsCutOff = reader is not { TokenType: JsonTokenType.EndObject, CurrentDepth: 0 };
                outline.Length = outline.IsCutOff ? 0 : (int)reader.BytesConsumed;
            }
            catch (JsonException)
            {
                // If Python's NaN is not the cause, the parser that gets the piece says what is.
                var value = JsonSpans.LengthOfValue(text) is > 0 and var length ? text[..length] : text;
                if (PythonJson.MayBeIn(value))
                {
                    return Of(PythonJson.Blank(value));
                }
            }

            return outline;
        }
    }
}
