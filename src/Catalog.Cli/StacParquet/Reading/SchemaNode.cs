using Catalog.Domain.Text;
using Parquet.Meta;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>A column of a Parquet file, or a group of them, as its footer states it.</summary>
internal sealed class SchemaNode
{
    public const int MaxDepth = 64;

    private SchemaNode(Queue<SchemaElement> elements, SchemaNode? parent)
    {
        Element = elements.Dequeue();
        StoredType = Element.Type;
        if (parent is not null)
        {
            Path = [.. parent.Path, Name];
            Definition = parent.Definition + (Element.RepetitionType == FieldRepetitionType.REQUIRED ? 0 : 1);
            Repetition = parent.Repetition + (IsRepeated ? 1 : 0);
        }

        if (Path.Count > MaxDepth)
        {
            throw new NotSupportedException($"its column {Quoting.Quote(Path[0])} is nested more than {MaxDepth} levels deep");
        }

        for (var i = 0; i < Element.NumChildren; i++)
        {
            Children.Add(new(elements, this));
        }

        if (Children.Exists(child => child.Name.Length == 0) || Children.DistinctBy(child => child.Name).Count() < Children.Count)
        {
            throw new NotSupportedException("a column has no name, or the name of another");
        }

        Leaves = IsLeaf ? [this] : [.. Children.SelectMany(child => child.Leaves)];
    }

    public SchemaElement Element { get; }

    public Parquet.Meta.Type? StoredType { get; }

    public string Name => Element.Name;

    public IReadOnlyList<string> Path { get; } = [];

    public string Title => Quoting.Quote(string.Join('.', Path));

    /// <summary>The definition level from which this node is there.</summary>
    public int Definition { get; }

    /// <summary>The repetition level that adds an element to this node, if it is repeated.</summary>
    public int Repetition { get; }

    public List<SchemaNode> Children { get; } = [];

    public SchemaNode[] Leaves { get; }

    /// <summary>A leaf's place in the row group that is being read.</summary>
    public ColumnCursor? Cursor { get; set; }

    public bool IsLeaf => StoredType is not null && Children.Count == 0;

    public bool IsRepeated => Element.RepetitionType == FieldRepetitionType.REPEATED;

    public bool IsList => (Element.LogicalType?.LIST is not null || Element.ConvertedType == ConvertedType.LIST)
        && Children is [{ IsRepeated: true }];

    public bool IsMap =>
        (Element.LogicalType?.MAP is not null || Element.ConvertedType is ConvertedType.MAP or ConvertedType.MAP_KEY_VALUE)
        && Children is [{ IsRepeated: true, Children: [{ IsLeaf: true }, _] }];

    /// <summary>Whether a list's repeated node is itself the element, as older writers have it, or wraps the element.</summary>
    public bool HasBareElements =>
        Children[0] is not { Children: [{ IsRepeated: false }] }
        || Children[0].Name == "array" || Children[0].Name == $"{Name}_tuple";

    /// <summary>The footer lists the nodes depth first, from the root.</summary>
    public static SchemaNode RootOf(IEnumerable<SchemaElement> elements) => new(new(elements), parent: null);
}
