using System.Text.Json;
using Parquet.Schema;

namespace Catalog.Cli.StacParquet.Writing;

internal sealed class ListColumn(string name, ColumnWriter elements) : ColumnWriter(new ListField(name, elements.Field))
{
    public override IEnumerable<LeafColumn> Leaves => elements.Leaves;

    public override bool TryWrite(JsonElement value, int repetition, ExactValues exact)
    {
        if (value.ValueKind != JsonValueKind.Array)
        {
            return false;
        }

        var index = 0;
        foreach (var element in value.EnumerateArray())
        {
            exact.Enter(index++);
            if (!elements.TryWrite(element, repetition, exact))
            {
                elements.WriteNull(repetition, Field.MaxDefinitionLevel);
                if (element.ValueKind != JsonValueKind.Null)
                {
                    exact.KeepHidden(element);
                }
            }

            exact.Leave();
            repetition = Field.MaxRepetitionLevel;
        }

        if (index == 0)
        {
            elements.WriteNull(repetition, Field.MaxDefinitionLevel - 1);
        }

        return true;
    }

    public override void WriteNull(int repetition, int definition) => elements.WriteNull(repetition, definition);
}
