using System.Text.Json;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>
/// Takes the values at one place in the Items, and gathers them for a row group. Parquet stores only the leaves. With each goes a
/// definition level, which counts the structs and lists on its path that are there, and a repetition level, which is the depth of
/// the list that it continues.
/// </summary>
internal abstract class ColumnWriter(Field field)
{
    public Field Field { get; } = field;

    public abstract IEnumerable<LeafColumn> Leaves { get; }

    /// <returns>False, with nothing written, when the value is not of this column's type.</returns>
    public abstract bool TryWrite(JsonElement value, int repetition, ExactValues exact);

    public abstract void WriteNull(int repetition, int definition);
}
