namespace Catalog.Infrastructure.Csv;

/// <summary>A row of a file or a sheet that holds anything.</summary>
/// <param name="Line">Where it starts, from 1.</param>
/// <param name="Cells">The text of each cell, trimmed.</param>
/// <param name="Numbers">In a workbook, the value of each cell that is stored as a number.</param>
internal sealed record TableRecord(int Line, string[] Cells, double?[]? Numbers = null)
{
    public static string Trim(string cell) => cell.Trim().Trim('\uFEFF', '\u200B');
}
