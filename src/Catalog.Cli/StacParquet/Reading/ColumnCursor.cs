using System.Text.Json;
using Catalog.Domain.Text;
using Parquet;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>
/// Walks one column of a row group. Each place has a definition level, which counts the optional nodes on the column's path that
/// are there, and a repetition level, which is the depth of the list that it continues. Only places that are fully defined have
/// a value.
/// </summary>
internal abstract class ColumnCursor(byte[] definitions, byte[] repetitions)
{
    private int _place;

    public bool IsAtEnd => _place == definitions.Length;

    public int Definition => definitions[_place];

    /// <summary>0 starts a row, and so it also stands for the end.</summary>
    public int Repetition => IsAtEnd ? 0 : repetitions[_place];

    public static Task<ColumnCursor> ReadAsync(
        ParquetRowGroupReader group, SchemaNode leaf, CellFormats formats, CancellationToken cancellation)
    {
        if (leaf.StoredType == PhysicalType.INT96)
        {
            // As times, the library would round these twelve bytes to 100 nanoseconds.
            leaf.Element.Type = PhysicalType.FIXED_LEN_BYTE_ARRAY;
            leaf.Element.TypeLength = 12;
        }

        return leaf.StoredType switch
        {
            PhysicalType.BOOLEAN => ReadAsAsync<bool>((json, value) => json.WriteBooleanValue(value)),
            PhysicalType.INT32 => ReadAsAsync(CellFormats.OfInt32(leaf.Element)),
            PhysicalType.INT64 => ReadAsAsync(CellFormats.OfInt64(leaf.Element)),
            PhysicalType.INT96 => ReadAsAsync<ReadOnlyMemory<byte>>(CellFormats.WriteImpalaTime),
            PhysicalType.FLOAT => ReadAsAsync<float>(JsonReals.WriteReal),
            PhysicalType.DOUBLE => ReadAsAsync<double>(JsonReals.WriteReal),
            _ => ReadAsAsync(formats.OfBytes(leaf)),
        };

        async Task<ColumnCursor> ReadAsAsync<T>(Action<Utf8JsonWriter, T> write)
            where T : struct
        {
            var field = new StoredField(leaf.Path, typeof(T), leaf.Definition, leaf.Repetition);
            var chunk = group.GetMetadata(field)!.MetaData!;
            if (leaf.StoredType == PhysicalType.BOOLEAN && !chunk.Encodings.Contains(Encoding.PLAIN))
            {
                // The library misreads these.
                throw new NotSupportedException($"its column {leaf.Title} holds run-length encoded booleans");
            }

            // They are of no use here, and the library fails to decode those of some types.
            chunk.Statistics = null;
            var values = new T[chunk.NumValues];
            var definitions = new int[values.Length];
            var repetitions = new int[values.Length];
            await group.ReadRawAsync<T>(field, values, definitions, repetitions, cancellation);
            var defined = definitions.AsSpan().Count(leaf.Definition);
            return new Of<T>(Narrow(definitions), Narrow(repetitions), values[..defined], write);
        }
    }

    /// <summary>Passes a place that has no value.</summary>
    public void Skip() => _place++;

    /// <summary>Writes the value at this place, and passes it.</summary>
    public abstract void WriteValue(Utf8JsonWriter json);

    private static byte[] Narrow(int[] levels) => Array.ConvertAll(levels, level => (byte)level);

    private sealed class Of<T>(byte[] definitions, byte[] repetitions, T[] values, Action<Utf8JsonWriter, T> write)
        : ColumnCursor(definitions, repetitions)
    {
        private int _next;

        public override void WriteValue(Utf8JsonWriter json)
        {
            Skip();
            write(json, values[_next++]);
        }
    }
}
