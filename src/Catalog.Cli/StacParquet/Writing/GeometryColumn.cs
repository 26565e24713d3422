using System.Text.Json;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

internal sealed class GeometryColumn(string name) : LeafColumn<ReadOnlyMemory<byte>>(new DataField(name, typeof(byte[]), true))
{
    public SortedSet<string> TypeNames { get; } = new(StringComparer.Ordinal);

    /// <summary>The geometry of the latest row.</summary>
    public WkbGeometry? Latest { get; private set; }

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (WkbGeometry.Of(value) is not { } geometry)
        {
            return false;
        }

        var bytes = geometry.ToBytes();
        Add(bytes, repetition);
        Latest = geometry;
        TypeNames.Add(geometry.TypeName);
        if (!geometry.IsExact)
        {
            exact.Keep(value, WkbDecoder.ToGeoJson(bytes));
        }

        return true;
    }

    public override void WriteNull(int repetition, int definition)
    {
        Latest = null;
        base.WriteNull(repetition, definition);
    }
}
