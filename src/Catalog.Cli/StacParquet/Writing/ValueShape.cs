using System.Text.Json;
using Catalog.Domain.Text;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

internal enum ValueKind
{
    Text,
    Boolean,
    Number,
    Time,
    Geometry,
    List,
    Struct,
}

/// <summary>How many more places may get a column. Items that each have keys of their own would make one for each.</summary>
internal sealed class ColumnBudget
{
    public const int Size = 5000;

    private int _left = Size;

    public bool IsSpent => _left == 0;

    public bool TryTake()
    {
        if (IsSpent)
        {
            return false;
        }

        _left--;
        return true;
    }
}

/// <summary>Counts the kinds of value at one place in the Items. A column has one type, and takes the commonest.</summary>
internal sealed class ValueShape(string name, int depth, ColumnBudget budget)
{
    /// <summary>What lies deeper is no use as a column, and some programs refuse a schema that goes on.</summary>
    public const int MaxDepth = 12;

    /// <summary>Once the budget is spent, a member that fewer objects than one in this many have loses its column.</summary>
    private const int Rarity = 100;

    private readonly long[] _counts = new long[(int)ValueKind.Struct + 1];
    private readonly OrderedDictionary<string, ValueShape> _members = [];
    private ValueShape? _elements;
    private bool _hasReals;

    /// <summary>Makes the column whatever the Items hold, with the type that this gives it.</summary>
    public Func<ColumnWriter>? Declared { get; init; }

    private bool IsProperty => depth == 1;

    public void Add(JsonElement value)
    {
        if (Declared is not null || KindOf(value) is not { } kind)
        {
            return;
        }

        _counts[(int)kind]++;
        if (kind == ValueKind.Number)
        {
            _hasReals |= JsonReals.IsSpeltAsReal(value);
        }
        else if (kind == ValueKind.List && depth < MaxDepth)
        {
            _elements ??= new(ListField.ElementName, depth + 1, budget);
            foreach (var element in value.EnumerateArray())
            {
                _elements.Add(element);
            }
        }
        else if (kind == ValueKind.Struct && depth < MaxDepth)
        {
            foreach (var member in value.EnumerateObject())
            {
                AddMember(member.Name, member.Value);
            }
        }
    }

    public void AddMember(string key, JsonElement value)
    {
        if (!_members.TryGetValue(key, out var member))
        {
            // Parquet.Net cannot address a column with no name.
            if (key.Length == 0 || value.ValueKind == JsonValueKind.Null || !budget.TryTake())
            {
                return;
            }

            member = new(key, depth + 1, budget);
            _members[key] = member;
        }

        member.Add(value);
    }

    public void Declare(string key, Func<ColumnWriter> column) =>
        _members[key] = new(key, depth + 1, budget) { Declared = column };

    /// <param name="objects">How many objects the members were counted in.</param>
    public List<ColumnWriter> MemberColumns(long objects) =>
    [
        .. _members.Values
            .Where(member => !budget.IsSpent || member.Declared is not null || member._counts.Sum() * Rarity >= objects)
            .Select(member => member.ToColumn()).OfType<ColumnWriter>(),
    ];

    /// <summary>Null where there is nothing to store, since Parquet has no struct without members.</summary>
    public ColumnWriter? ToColumn()
    {
        if (Declared is not null)
        {
            return Declared();
        }

        var most = _counts.Max();
        return (ValueKind)Array.IndexOf(_counts, most) switch
        {
            ValueKind.Text => new TextColumn(name),
            ValueKind.Boolean => new BooleanColumn(name),
            ValueKind.Number => _hasReals ? new RealColumn(name, keepsIntegers: true) : new IntegerColumn(name),
            ValueKind.Time => new TimeColumn(name),
            ValueKind.Geometry => new GeometryColumn(name),
            ValueKind.List => new ListColumn(name, _elements?.ToColumn() ?? new TextColumn(ListField.ElementName)),
            _ => MemberColumns(most) is { Count: > 0 } members ? new StructColumn(name, members) : null,
        };
    }

    private ValueKind? KindOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String when IsProperty && ItemLayout.Times.Contains(name) && TimeColumn.ValueOf(value) is not null =>
            ValueKind.Time,
        JsonValueKind.String => ValueKind.Text,
        JsonValueKind.True or JsonValueKind.False => ValueKind.Boolean,
        JsonValueKind.Number => ValueKind.Number,
        JsonValueKind.Array => ValueKind.List,

        // A reader knows a geometry by the file's metadata, which can name only whole columns, or by this one name.
        JsonValueKind.Object when (IsProperty || name == ItemLayout.ProjectedGeometry) && WkbGeometry.Of(value) is not null =>
            ValueKind.Geometry,
        JsonValueKind.Object => ValueKind.Struct,
        _ => null,
    };
}
