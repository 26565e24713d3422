using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Cli.Fields;

/// <summary>JSON objects as aligned columns, a line each and never wrapped, so that grep and sort work on them.</summary>
internal static class TextTable
{
    private const int LongestList = 12;

    public static void Write(TextWriter output, IReadOnlyList<JsonNode> rows, params string[] hidden)
    {
        if (rows.Count == 0)
        {
            output.WriteLine("Nothing found.");
            return;
        }

        var columns = rows[0].AsObject().Select(member => member.Key).Except(hidden)
            .Select(name => Column(name, [.. rows.Select(row => row[name])]))
            .Where(column => !column.Skip(1).All(string.IsNullOrWhiteSpace))
            .ToList();
        for (var line = 0; line <= rows.Count; line++)
        {
            output.WriteLine(string.Join("  ", columns.Select(column => column[line])).TrimEnd());
        }
    }

    private static List<string> Column(string name, JsonNode?[] values)
    {
        List<string> cells = [name.Replace("_percent", "%"), .. values.Select(value => Cell(name, value))];
        var width = cells.Max(cell => cell.Length);
        var isNumeric = values.Any(value => value?.GetValueKind() == JsonValueKind.Number);
        return cells.ConvertAll(cell => isNumeric ? cell.PadLeft(width) : cell.PadRight(width));
    }

    private static string Cell(string name, JsonNode? value) => Quoting.Printable(value switch
    {
        null => "",
        JsonArray { Count: > LongestList } list =>
            $"{string.Join(' ', list.Take(LongestList))} and {list.Count - LongestList} more",
        JsonArray list => string.Join(' ', list),
        _ when name.EndsWith("_percent", StringComparison.Ordinal) => $"{(double)value:F1}",
        _ when name == "hectares" => $"{(double)value:F2}",
        _ => value.ToString(),
    });
}
