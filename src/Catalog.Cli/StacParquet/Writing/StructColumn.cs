using System.Text.Json;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

/// <summary>Objects. A null stands for a member that is absent, so a member that is null goes to the exact values.</summary>
internal sealed class StructColumn(string name, IReadOnlyList<ColumnWriter> members)
    : ColumnWriter(new StructField(name, [.. members.Select(member => member.Field)]))
{
    private readonly Dictionary<string, int> _indexes = members.Index().ToDictionary(at => at.Item.Field.Name, at => at.Index);
    private readonly bool[] _written = new bool[members.Count];

    public IReadOnlyList<ColumnWriter> Members => members;

    /// <summary>A member that every Item has, so that a null in its column comes back as null.</summary>
    public string? RequiredMember { get; set; }

    public override IEnumerable<LeafColumn> Leaves => members.SelectMany(member => member.Leaves);

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            return false;
        }

        Array.Clear(_written);
        foreach (var member in value.EnumerateObject())
        {
            var key = member.Name;
            exact.Enter(key);
            if (_indexes.TryGetValue(key, out var index) && members[index].TryWrite(member.Value, repetition, exact))
            {
                _written[index] = true;
            }
            else if (key != RequiredMember || member.Value.ValueKind != JsonValueKind.Null)
            {
                exact.KeepHidden(member.Value);
            }

            exact.Leave();
        }

        for (var i = 0; i < members.Count; i++)
        {
            if (!_written[i])
            {
                members[i].WriteNull(repetition, Field.MaxDefinitionLevel);
            }
        }

        return true;
    }

    public override void WriteNull(int repetition, int definition)
    {
        for (var i = 0; i < members.Count; i++)
        {
            members[i].WriteNull(repetition, definition);
        }
    }
}
