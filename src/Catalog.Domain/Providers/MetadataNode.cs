using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>
/// An element of a metadata document, whether that was XML, JSON or Landsat's text. Names match in any letter case and
/// namespace, since providers move both between versions.
/// </summary>
internal sealed class MetadataNode(string file, string name)
{
    private readonly List<MetadataNode> _children = [];

    public string File => file;

    public string Name => name;

    public string Value { get; set; } = "";

    public IReadOnlyList<MetadataNode> Children => _children;

    /// <summary>The file and element, for messages.</summary>
    public string Place => $"{file}, {name}";

    public MetadataNode Add(string childName, string value = "")
    {
        var child = new MetadataNode(file, childName) { Value = value };
        _children.Add(child);
        return child;
    }

    public bool Is(string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>The outermost descendants of this name, in document order.</summary>
    public IEnumerable<MetadataNode> All(string wanted) =>
        _children.SelectMany(child => child.Is(wanted) ? [child] : child.All(wanted));

    /// <summary>The first descendant with the first of these names that occurs.</summary>
    public MetadataNode? Find(params string[] names) => names.SelectMany(All).FirstOrDefault();

    public string? Text(params string[] names) => Find(names)?.Value is { Length: > 0 } text ? text : null;

    public double? Number(params string[] names) =>
        Find(names) is { Value.Length: > 0 } node ? Numbers.Parse(node.Value, node.Place) : null;

    public DateTimeOffset? Instant(params string[] names) =>
        Find(names) is { Value.Length: > 0 } node ? Instants.Parse(node.Value, node.Place) : null;

    /// <summary>An instant whose day and time of day stand in separate elements.</summary>
    public DateTimeOffset? Instant(string[] dateNames, string[] timeNames) => Find(dateNames) is { } date
        ? Instants.Parse(Instants.IsDateOnly(date.Value) ? $"{date.Value} {Text(timeNames)}" : date.Value, date.Place)
        : null;

    /// <summary>The numbers of a list set off by spaces or commas.</summary>
    public IEnumerable<double> NumberList() =>
        Value.Split([' ', ',', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(text => Numbers.Parse(text, Place));

    public InputException Missing(string what) => new(file, $"{file} has no {what}.");
}
