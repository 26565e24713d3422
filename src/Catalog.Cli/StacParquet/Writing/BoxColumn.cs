using System.Text.Json;
using System.Text.Json.Nodes;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>A box, as a struct of its edges.</summary>
internal sealed class BoxColumn : ColumnWriter
{
    private readonly List<RealColumn> _edges;

    public BoxColumn(string name, IEnumerable<string> edges)
        : this(name, edges.Select(edge => new RealColumn(edge, keepsIntegers: false)).ToList())
    {
    }

    private BoxColumn(string name, List<RealColumn> edges)
        : base(new StructField(name, [.. edges.Select(edge => edge.Field)])) => _edges = edges;

    public override IEnumerable<LeafColumn> Leaves => _edges;

    /// <summary>West, south, east and north.</summary>
    public static double[] Flatten(double[] box) => box.Length == 6 ? [box[0], box[1], box[3], box[4]] : box;

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (RealColumn.ValuesOf(value) is not { Length: 4 or 6 } box)
        {
            return false;
        }

        if (box.Length > _edges.Count)
        {
            box = Flatten(box);
            exact.Keep(value, new JsonArray([.. box.Select(edge => (JsonNode)edge)]));
        }

        Add(box);
        return true;
    }

    public void Add(double[] box)
    {
        foreach (var (column, edge) in _edges.Zip(box))
        {
            column.Add(edge, repetition: 0);
        }
    }

    public override void WriteNull(int repetition, int definition) =>
        _edges.ForEach(edge => edge.WriteNull(repetition, definition));
}
