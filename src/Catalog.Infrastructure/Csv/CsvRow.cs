using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Csv;

/// <summary>One row of a <see cref="CsvTable"/>. An empty cell and a missing column both read as null.</summary>
internal sealed class CsvRow
{
    private static readonly string[] NoValue = ["na", "n/a", "#n/a", "null", "none", "nan", "-", "–", "—"];

    private readonly CsvTable _table;
    private readonly string[] _cells;
    private readonly double?[] _numbers;

    internal CsvRow(CsvTable table, TableRecord record)
    {
        _table = table;
        _cells = record.Cells;
        _numbers = record.Numbers ?? [];
        Line = record.Line;
    }

    /// <summary>The line of the file where the row starts, or its number in the sheet, from 1.</summary>
    public int Line { get; }

    /// <summary>The file and line, for messages.</summary>
    public string Place => $"{_table.Name}, {(_table.Separator is null ? "row" : "line")} {Line}";

    /// <summary>The cell's text, trimmed.</summary>
    public string? this[string? column] =>
        column is not null && _table.IndexOf(column) is >= 0 and var index && index < _cells.Length && _cells[index].Length > 0
            ? _cells[index]
            : null;

    /// <summary>Refuses a row with values beyond the header: an unquoted separator has shifted its cells.</summary>
    public void CheckWidth()
    {
        if (_table.Separator is not null && _cells.Skip(_table.Columns.Count).Any(cell => cell.Length > 0))
        {
            throw new InputException(
                Place, $"{Place} has more cells than the header. Put quotes around values that hold '{_table.Separator}'.");
        }
    }

    /// <exception cref="InputException">It is no number, or its column does not settle which one.</exception>
    public double? Number(string? column)
    {
        if (column is null || Value(column) is not { } text)
        {
            return null;
        }

        return StoredNumber(column) ?? _table.SpellingOf(column).Parse(text, $"{Place}, {column}", _table);
    }

    /// <summary>The value of a workbook's cell that is stored as a number.</summary>
    public double? StoredNumber(string column) => _numbers.ElementAtOrDefault(_table.IndexOf(column));

    public DateTimeOffset? Instant(string? column, DateOrder order = DateOrder.Unknown) =>
        Value(column) is { } text ? Instants.Parse(text, $"{Place}, {column}", order) : null;

    /// <summary>The cell's text, or null when it says in some usual way that there is no value.</summary>
    public string? Value(string? column) =>
        this[column] is { } text && !NoValue.Contains(text, StringComparer.OrdinalIgnoreCase) ? text : null;
}
