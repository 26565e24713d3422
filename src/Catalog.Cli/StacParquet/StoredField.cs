using Parquet.Schema;

namespace Catalog.Cli.StacParquet;

/// <summary>
/// Names a column to Parquet.Net by the type that it is stored as, so that its values and levels pass through unconverted.
/// The library's own model of a schema rounds nanoseconds and misreads the lists of older writers.
/// </summary>
internal sealed class StoredField : DataField
{
    public StoredField(IReadOnlyList<string> path, Type type, int definitionLevel, int repetitionLevel)
        : base(path[^1], type)
    {
        // A field gets its path, and may be used, only once it is part of a schema.
        Field outermost = this;
        foreach (var name in path.SkipLast(1).Reverse())
        {
            outermost = new StructField(name, outermost);
        }

        _ = new ParquetSchema(outermost);
        MaxDefinitionLevel = definitionLevel;
        MaxRepetitionLevel = repetitionLevel;
    }
}
