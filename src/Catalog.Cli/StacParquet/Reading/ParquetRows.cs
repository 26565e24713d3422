using System.Reflection;
using System.Runtime.CompilerServices;
using Catalog.Domain;
using Parquet;
using Parquet.Meta;

namespace Catalog.Cli.StacParquet.Reading;

/// <param name="Number">From 1.</param>
/// <param name="Fault">Why the row cannot be had as JSON.</param>
internal sealed record ParquetRow(long Number, byte[] Json, string? Fault);

/// <summary>Any Parquet file as rows of JSON, with one row group in memory at a time.</summary>
internal sealed class ParquetRows : IDisposable
{
    /// <summary>A value takes up to 18 bytes besides its text, so this is several gigabytes.</summary>
    public const long MaxGroupValues = 250_000_000;

    private const string Rewrite =
        "Write it again, as DuckDB does with: COPY 'in.parquet' TO 'out.parquet' (ROW_GROUP_SIZE 10000)";

    private readonly FileStream _file;
    private readonly ParquetReader _reader;

    private ParquetRows(FileStream file, ParquetReader reader)
    {
        _file = file;
        _reader = reader;
        Schema = SchemaNode.RootOf(reader.Metadata!.Schema);
        Count = reader.RowGroups.Sum(group => group.RowCount);
    }

    public SchemaNode Schema { get; }

    public long Count { get; }

    public static ParquetRows Open(string path)
    {
        var file = new EndingFile(path);
        try
        {
            CheckEnds(file);
            CheckFooter(file);
            return new(file, ParquetReader.CreateAsync(file).GetAwaiter().GetResult());
        }
        catch (Exception error)
        {
            file.Dispose();
            throw Explain(error, path, "its footer");
        }
    }

    public string? Metadata(string key) => _reader.Metadata!.KeyValueMetadata?.Find(entry => entry.Key == key)?.Value;

    /// <param name="skip">How many rows to pass over.</param>
    public async IAsyncEnumerable<ParquetRow> ReadAsync(
        long skip, CellFormats formats, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var assembler = new RowAssembler(Schema);
        long number = 0;
        foreach (var group in _reader.RowGroups)
        {
            var last = number + group.RowCount;
            if (last <= skip || last == number)
            {
                number = last;
                continue;
            }

            var part = $"rows {number + 1:N0} to {last:N0}";
            await LoadAsync(group, formats, part, cancellation);
            while (number < last)
            {
                var row = Assemble(assembler, ++number, number == last, part);
                if (number > skip)
                {
                    yield return row;
                }
            }
        }
    }

    public void Dispose() => _file.Dispose();

    private static void CheckEnds(FileStream file)
    {
        var (start, end) = (new byte[4], new byte[8]);
        RandomAccess.Read(file.SafeFileHandle, start, 0);
        RandomAccess.Read(file.SafeFileHandle, end, Math.Max(4, file.Length - 8));
        if (!start.AsSpan().SequenceEqual("PAR1"u8))
        {
            var cause = start.AsSpan().SequenceEqual("PARE"u8) ? "is encrypted" : "is not a Parquet file";
            throw new InputException(file.Name, $"{file.Name} {cause}.");
        }

        if (!end.AsSpan().EndsWith("PAR1"u8))
        {
            throw new InputException(file.Name, $"{file.Name} is cut short: the footer that ends a Parquet file is missing.");
        }
    }

    /// <summary>
    /// The library parses a copy of the footer, and never stops if damage leads it past the copy's end. So its parser, which is
    /// not public, first reads the footer from the file, where that throws.
    /// </summary>
    private static void CheckFooter(EndingFile file)
    {
        var length = new byte[4];
        var end = file.Seek(-8, SeekOrigin.End);
        file.ReadExactly(length);
        file.Position = end - BitConverter.ToUInt32(length);

        var parse = typeof(FileMetaData).GetMethod("Read", BindingFlags.NonPublic | BindingFlags.Static)!;
        var thriftReader = Activator.CreateInstance(parse.GetParameters()[0].ParameterType, file);
        parse.Invoke(null, [thriftReader]);
        if (file.Position > end)
        {
            throw new InvalidDataException("The footer is longer than it says.");
        }
    }

    /// <summary>The library answers damage with exceptions of every kind.</summary>
    private static Exception Explain(Exception error, string path, string part) => error switch
    {
        InputException or OperationCanceledException => error,
        NotImplementedException =>
            new InputException(path, $"{path} cannot be read: it has lists in data pages of version 2. {Rewrite}", error),
        NotSupportedException =>
            new InputException(path, $"{path} cannot be read: {error.Message.TrimEnd('.')}. {Rewrite}", error),
        _ => new InputException(path, $"{path} is damaged: {part} cannot be read.", error),
    };

    private async Task LoadAsync(ParquetRowGroupReader group, CellFormats formats, string part, CancellationToken cancellation)
    {
        Array.ForEach(Schema.Leaves, leaf => leaf.Cursor = null);
        try
        {
            if (group.RowGroup.Columns.Sum(chunk => chunk.MetaData!.NumValues) > MaxGroupValues)
            {
                throw new NotSupportedException($"{part} are one row group of more than {MaxGroupValues:N0} values");
            }

            foreach (var leaf in Schema.Leaves)
            {
                leaf.Cursor = await ColumnCursor.ReadAsync(group, leaf, formats, cancellation);
            }
        }
        catch (Exception error)
        {
            throw Explain(error, _file.Name, part);
        }
    }

    private ParquetRow Assemble(RowAssembler assembler, long number, bool endsGroup, string part)
    {
        try
        {
            var (json, fault) = assembler.Next();
            if (endsGroup && !Array.TrueForAll(Schema.Leaves, leaf => leaf.Cursor!.IsAtEnd))
            {
                throw new InvalidDataException("A column has more rows than its group.");
            }

            return new(number, json, fault);
        }
        catch (Exception error)
        {
            throw Explain(error, _file.Name, part);
        }
    }

    /// <summary>The library takes the end of a file for a byte, and would read damaged metadata for ever.</summary>
    private sealed class EndingFile(string path) : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read)
    {
        public override int ReadByte() => base.ReadByte() is >= 0 and var value ? value : throw new EndOfStreamException();
    }
}
