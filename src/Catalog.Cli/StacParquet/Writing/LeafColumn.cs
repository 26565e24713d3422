using Parquet;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>A column that Parquet stores.</summary>
internal abstract class LeafColumn(DataField field) : ColumnWriter(field)
{
    /// <summary>How many values and nulls wait to be written.</summary>
    public abstract int Count { get; }

    public override IEnumerable<LeafColumn> Leaves => [this];

    public abstract Task FlushAsync(ParquetRowGroupWriter group, CancellationToken cancellation);
}

internal abstract class LeafColumn<T>(DataField field) : LeafColumn(field)
    where T : struct
{
    private List<T> _values = [];
    private List<byte> _definitions = [];
    private List<byte> _repetitions = [];

    public override int Count => _definitions.Count;

    public void Add(T value, int repetition)
    {
        _values.Add(value);
        WriteNull(repetition, Field.MaxDefinitionLevel);
    }

    public override void WriteNull(int repetition, int definition)
    {
        _definitions.Add((byte)definition);
        _repetitions.Add((byte)repetition);
    }

    public override async Task FlushAsync(ParquetRowGroupWriter group, CancellationToken cancellation)
    {
        var stored = new StoredField([Field.Name], typeof(T), Field.MaxDefinitionLevel, Field.MaxRepetitionLevel);
        await group.WriteAllPartsAsync<T>(stored, _values.ToArray(), Widen(_definitions), Widen(_repetitions), cancellation);

        // Cleared lists would keep their room, and in time every column would hold as much as it ever has.
        _values = [];
        _definitions = [];
        _repetitions = [];
    }

    private static int[] Widen(List<byte> levels) => [.. levels.Select(level => (int)level)];
}
