using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Unicode;
using Catalog.Domain;
using Catalog.Domain.Text;
using Parquet.Meta;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>
/// How a stored value becomes JSON, by the type that its column is marked with. A value that cannot throws an
/// <see cref="InputException"/> whose message completes "Its column X ...".
/// </summary>
/// <param name="geometryColumns">Those that the file's metadata names.</param>
/// <param name="warn">Told of a value that has no like in JSON.</param>
internal sealed class CellFormats(IReadOnlySet<string> geometryColumns, Action<string> warn)
{
    private const int JulianDayOf1970 = 2_440_588;

    public static Action<Utf8JsonWriter, int> OfInt32(SchemaElement column)
    {
        if (column.LogicalType?.DATE is not null || column.ConvertedType == ConvertedType.DATE)
        {
            return (json, days) => json.WriteStringValue(Timestamps.Format((Int128)days * Timestamps.NanosecondsPerDay)[..10]);
        }

        var write = OfInt64(column);
        return IsUnsigned(column) ? (json, value) => write(json, (uint)value) : (json, value) => write(json, value);
    }

    public static Action<Utf8JsonWriter, long> OfInt64(SchemaElement column)
    {
        var unit = NanosecondsPerUnit(column);
        if (column.LogicalType?.TIMESTAMP is not null
            || column.ConvertedType is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS)
        {
            return (json, value) => json.WriteStringValue(Timestamps.Format((Int128)value * unit));
        }

        if (column.LogicalType?.TIME is not null
            || column.ConvertedType is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS)
        {
            return (json, value) => json.WriteStringValue(Timestamps.Format((Int128)value * unit)["1970-01-01T".Length..^1]);
        }

        if (ScaleOf(column) is { } scale)
        {
            return (json, value) => WriteDecimal(json, value, scale);
        }

        return IsUnsigned(column)
            ? (json, value) => json.WriteNumberValue((ulong)value)
            : (json, value) => json.WriteNumberValue(value);
    }

    /// <summary>Eight bytes of nanoseconds, then four of the Julian day.</summary>
    public static void WriteImpalaTime(Utf8JsonWriter json, ReadOnlyMemory<byte> value)
    {
        var days = (Int128)BitConverter.ToInt32(value.Span[8..]) - JulianDayOf1970;
        json.WriteStringValue(Timestamps.Format((days * Timestamps.NanosecondsPerDay) + BitConverter.ToInt64(value.Span)));
    }

    public Action<Utf8JsonWriter, ReadOnlyMemory<byte>> OfBytes(SchemaNode leaf)
    {
        var (type, legacyType) = (leaf.Element.LogicalType, leaf.Element.ConvertedType);
        if (type?.JSON is not null || legacyType == ConvertedType.JSON)
        {
            return (json, value) => json.WriteRawValue(CheckedJson(value), skipInputValidation: true);
        }

        if (type?.STRING is not null || type?.ENUM is not null || legacyType is ConvertedType.UTF8 or ConvertedType.ENUM)
        {
            return (json, value) => json.WriteStringValue(CheckedText(value));
        }

        if (type?.GEOMETRY is not null || type?.GEOGRAPHY is not null || leaf.Name is "geometry" or ItemLayout.ProjectedGeometry
            || (leaf.Path is [var name] && geometryColumns.Contains(name)))
        {
            return (json, value) => new WkbDecoder(value.Span, json).WriteGeometry(depth: 0);
        }

        if (ScaleOf(leaf.Element) is { } scale)
        {
            return (json, value) => WriteDecimal(json, new BigInteger(value.Span, isBigEndian: true), scale);
        }

        if (type?.UUID is not null)
        {
            return (json, value) => json.WriteStringValue(new Guid(value.Span, bigEndian: true));
        }

        if (type?.FLOAT16 is not null)
        {
            return (json, value) => json.WriteReal(BitConverter.ToHalf(value.Span));
        }

        return (json, value) => WriteUnmarked(json, value.Span, leaf);
    }

    private static bool IsUnsigned(SchemaElement column) =>
        column.LogicalType?.INTEGER is { IsSigned: false }
        || column.ConvertedType is ConvertedType.UINT_32 or ConvertedType.UINT_64;

    private static int? ScaleOf(SchemaElement column) =>
        column.LogicalType?.DECIMAL?.Scale ?? (column.ConvertedType == ConvertedType.DECIMAL ? column.Scale ?? 0 : null);

    private static int NanosecondsPerUnit(SchemaElement column)
    {
        var unit = column.LogicalType?.TIMESTAMP?.Unit ?? column.LogicalType?.TIME?.Unit;
        if (unit?.NANOS is not null)
        {
            return 1;
        }

        var isMillis = unit?.MILLIS is not null
            || column.ConvertedType is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIME_MILLIS;
        return isMillis ? 1_000_000 : 1000;
    }

    private static void WriteDecimal(Utf8JsonWriter json, BigInteger unscaled, int scale)
    {
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        json.WriteRawValue((unscaled.Sign < 0 ? "-" : "") + (scale == 0 ? digits : digits.Insert(digits.Length - scale, ".")));
    }

    private static ReadOnlySpan<byte> CheckedText(ReadOnlyMemory<byte> value) =>
        Utf8.IsValid(value.Span) ? value.Span : throw new InputException("text", "holds text that is not UTF-8");

    /// <summary>It is copied into the row as it is, so it must be one value and no more.</summary>
    private static ReadOnlySpan<byte> CheckedJson(ReadOnlyMemory<byte> value)
    {
        try
        {
            JsonDocument.Parse(PythonJson.Mend(value)).Dispose();
            return CheckedText(value);
        }
        catch (JsonException error)
        {
            throw new InputException("json", "is marked as JSON, and holds something else", error);
        }
    }

    /// <summary>Older writers do not mark their text.</summary>
    private void WriteUnmarked(Utf8JsonWriter json, ReadOnlySpan<byte> value, SchemaNode leaf)
    {
        if (Utf8.IsValid(value) && !value.Contains((byte)0))
        {
            json.WriteStringValue(value);
            return;
        }

        warn($"the column {leaf.Title} holds bytes, which became base64 text");
        json.WriteBase64StringValue(value);
    }
}
