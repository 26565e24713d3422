using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Csv;

/// <summary>What some cells prove about their points and commas, by which 1,250 and 1.250 are read.</summary>
internal sealed partial class NumberSpelling
{
    private readonly HashSet<char> _decimalMarks = [];
    private readonly HashSet<char> _groupMarks = [];

    public NumberSpelling(IEnumerable<string> cells)
    {
        foreach (var text in cells.Select(Bare).Where(text => !Ambiguous().IsMatch(text)))
        {
            var number = Number().Match(text);
            _decimalMarks.UnionWith(number.Groups["decimal"].Value);
            _groupMarks.UnionWith(number.Groups["group"].Value);
        }
    }

    /// <summary>Codes such as 007, and more digits than a number holds, are not numbers.</summary>
    public static bool IsNumber(string cell) => Number().IsMatch(Bare(cell));

    /// <summary>Whether it could as well be a list or an address, as 490,560,665 could.</summary>
    public static bool MayBeList(string cell) => RepeatedMark().IsMatch(cell);

    /// <param name="place">The file, line and column, for messages.</param>
    public double Parse(string cell, string place, CsvTable table)
    {
        var text = Bare(cell);
        if (Ambiguous().Match(text) is { Success: true } ambiguous)
        {
            var mark = ambiguous.Groups["mark"].Value;
            var isDecimal = IsDecimal(mark[0], table) ?? throw new InputException(
                place,
                $"{place}: {Quoting.Quote(cell)} is ambiguous: the {(mark == "," ? "comma" : "point")} could mark decimals or "
                + $"thousands. Write {text.Replace(mark, "")} for thousands, or {text}0 for decimals.");
            text = text.Replace(mark, isDecimal ? "." : "");
        }
        else if (Number().Match(text).Groups["group"] is { Success: true } group)
        {
            text = text.Replace(group.Value, "");
        }

        return Numbers.Parse(text, place, table.Separator == ';');
    }

    private static string Bare(string cell) => Space().Replace(cell.TrimEnd('%', '°').TrimEnd(), " ");

    /// <summary>Null when nothing settles it.</summary>
    private bool? IsDecimal(char mark, CsvTable table)
    {
        var marksDecimals = _decimalMarks.Contains(mark);
        if (_groupMarks.Contains(mark))
        {
            return marksDecimals ? null : false;
        }

        if (_decimalMarks.Contains(mark == ',' ? '.' : ','))
        {
            return null;
        }

        if (marksDecimals)
        {
            return true;
        }

        var elsewhere = table.Spelling._decimalMarks;
        if (mark == '.')
        {
            return table.Separator == ',' || !elsewhere.Contains(',') ? true : null;
        }

        // Spreadsheets separate with semicolons exactly where the comma marks decimals, but other programs need not.
        return table.Separator == ';' && (elsewhere.Contains(',') || !elsewhere.Contains('.')) ? true : null;
    }

    [GeneratedRegex(
        @"^[+\-−]?(0|[1-9][0-9]{0,14}|[1-9][0-9]{0,2}(?<group>[., '’])[0-9]{3}(\k<group>[0-9]{3}){0,3}(?!\k<group>))"
            + "((?<decimal>[.,])[0-9]+)?([eE][+-]?[0-9]{1,2})?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Number();

    [GeneratedRegex(@"^[+\-−]?[1-9][0-9]{0,2}(?<mark>[.,])[0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(@"^[0-9]{1,3}([.,][0-9]{3}){2,}$(?<!\.[0-9]{3},[0-9]{3})(?<!,[0-9]{3}\.[0-9]{3})")]
    private static partial Regex RepeatedMark();

    [GeneratedRegex(@"\s")]
    private static partial Regex Space();
}
