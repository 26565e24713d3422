using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Catalog.Domain.Text;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>
/// Text goes to the library as bytes. Of strings it would copy the least and the greatest, however long, into headers whose size
/// other programs limit.
/// </summary>
internal sealed class TextColumn(string name) : LeafColumn<ReadOnlyMemory<byte>>(new DataField<string>(name, nullable: true))
{
    private byte[] _previous = [];

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (value.ValueKind != JsonValueKind.String)
        {
            return false;
        }

        // Most of an Item's text, such as the titles and types of its assets, is that of the Item before.
        if (!value.ValueEquals(_previous))
        {
            _previous = Encoding.UTF8.GetBytes(value.GetString()!);
        }

        Add(_previous, repetition);
        return true;
    }
}

internal sealed class BooleanColumn(string name) : LeafColumn<bool>(new DataField<bool?>(name))
{
    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (value.ValueKind is not (JsonValueKind.True or JsonValueKind.False))
        {
            return false;
        }

        Add(value.GetBoolean(), repetition);
        return true;
    }
}

internal sealed class IntegerColumn(string name) : LeafColumn<long>(new DataField<long?>(name))
{
    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (value.ValueKind != JsonValueKind.Number || !value.TryGetInt64(out var whole))
        {
            return false;
        }

        Add(whole, repetition);
        return true;
    }
}

/// <param name="keepsIntegers">Whether 5 is to come back as 5 and not as 5.0, since it may be a code or a count.</param>
internal sealed class RealColumn(string name, bool keepsIntegers) : LeafColumn<double>(new DataField<double?>(name))
{
    /// <summary>More digits than these tell no two doubles apart.</summary>
    private const int MaxDigits = 17;

    /// <summary>Null unless the value is a list of numbers.</summary>
    public static double[]? ValuesOf(JsonElement list) =>
        list.ValueKind == JsonValueKind.Array && list.EnumerateArray().All(value => TryRead(value, out _))
            ? [.. list.EnumerateArray().Select(value => value.GetDouble())]
            : null;

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (!TryRead(value, out var real))
        {
            return false;
        }

        Add(real, repetition);
        if ((keepsIntegers && !JsonReals.IsSpeltAsReal(value)) || IsRounded(value, real))
        {
            exact.Keep(value, real);
        }

        return true;
    }

    private static bool TryRead(JsonElement value, out double real)
    {
        real = 0;
        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out real) && double.IsFinite(real);
    }

    private static bool IsRounded(JsonElement number, double real)
    {
        var text = JsonMarshal.GetRawUtf8Value(number);
        var digits = (text.IndexOfAny("eE"u8) is >= 0 and var mark ? text[..mark] : text).Trim("-0."u8);
        return digits.Length - digits.Count((byte)'.') > MaxDigits || (digits.Length > 0 && !double.IsNormal(real));
    }
}

/// <summary>
/// Microseconds in UTC, which every program reads and which span all years. They go to the library as numbers: of times it would
/// state the least and the greatest in milliseconds, and readers would pass over rows that match a filter.
/// </summary>
internal sealed class TimeColumn(string name)
    : LeafColumn<long>(new DateTimeDataField(name, DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Micros, isNullable: true))
{
    /// <summary>Null unless the value is a time with its zone.</summary>
    public static DateTime? ValueOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String && value.TryGetDateTime(out var time) && time.Kind != DateTimeKind.Unspecified
        && value.TryGetDateTimeOffset(out var instant)
            ? instant.UtcDateTime.AddTicks(-(instant.UtcTicks % TimeSpan.TicksPerMicrosecond))
            : null;

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (ValueOf(value) is not { } time)
        {
            return false;
        }

        Add((time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond, repetition);
        if (Timestamps.Format(time) is var inColumn && !value.ValueEquals(inColumn))
        {
            exact.Keep(value, inColumn);
        }

        return true;
    }
}
