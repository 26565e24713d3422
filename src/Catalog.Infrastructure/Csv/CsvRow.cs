using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Csv;

/// <summary>One row of a <see cref="CsvTable"/>. An empty cell and a missing column both read as null.</summary>
internal sealed class CsvRow
{
    private static readonly string[] NoValue = ["na", "n/a", "#n/a", "null", "none", "nan", "-", "–", "—"];

    private readonly CsvTable _table;
    private readonly string[] _cells;

    internal CsvRow(CsvTable table, int line, string[] cells)
    {
        _table = table;
        _cells = cells;
        Line = line;
    }

    /// <summary>The line of the file where the row starts, from 1.</summary>
    public int Line { get; }

    /// <summary>The file and line, for messages.</summary>
    public string Place => $"{_table.Name}, line {Line}";

    /// <summary>The cell's text, trimmed.</summary>
    public string? this[string? column] =>
        column is not null && _table.IndexOf(column) is >= 0 and var index && index < _cells.Length && _cells[index].Length > 0
            ? _cells[index]
            : null;

    /// <summary>Refuses a row with values beyond the header: an unquoted separator has shifted its cells.</summary>
    public void CheckWidth()
    {
        if (_cells.Skip(_table.Columns.Count).Any(cell => cell.Length > 0))
        {
            throw new InputException(
                Place, $"{Place} has more cells than the header. Put quotes around values that hold '{_table.Separator}'.");
        }
    }

    /// <summary>Spreadsheets separate with semicolons exactly where the comma marks decimals.</summary>
    public double? Number(string? column) =>
        Value(column) is { } text ? Numbers.Parse(text.TrimEnd('%', '°'), $"{Place}, {column}", _table.Separator == ';') : null;

    public DateTimeOffset? Instant(string? column, DateOrder order = DateOrder.Unknown) =>
        Value(column) is { } text ? Instants.Parse(text, $"{Place}, {column}", order) : null;

    /// <summary>The cell's text, or null when it says in some usual way that there is no value.</summary>
    public string? Value(string? column) =>
        this[column] is { } text && !NoValue.Contains(text, StringComparer.OrdinalIgnoreCase) ? text : null;
}
