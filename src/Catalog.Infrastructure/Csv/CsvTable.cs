using System.Text;
using Catalog.Domain;
using Catalog.Domain.Text;
using nietras.SeparatedValues;

namespace Catalog.Infrastructure.Csv;

/// <summary>
/// A table as spreadsheets save it: a workbook, or text with any usual separator and Unicode encoding. It may have titles above
/// the header, empty rows and padded cells. Columns are found by name, ignoring letter case, spaces and punctuation.
/// </summary>
internal sealed class CsvTable
{
    public const int MaxBytes = 256 << 20;

    /// <summary>How far down the header may be.</summary>
    private const int MaxTitleRows = 50;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    private readonly Dictionary<string, int> _indexes = [];
    private readonly Dictionary<int, NumberSpelling> _spellings = [];
    private readonly List<TableRecord> _records;

    private CsvTable(string name, char? separator, string[] header, IEnumerable<TableRecord> records)
    {
        Name = name;
        Separator = separator;
        Columns = header;
        foreach (var (index, column) in header.Index().Where(column => Key(column.Item).Length > 0))
        {
            if (!_indexes.TryAdd(Key(column), index))
            {
                throw new InputException(name, $"{name} has two columns named {Quoting.Quote(column)}. Rename one.");
            }
        }

        _records = [.. records.Where(record => !IsHeader(record.Cells))];
        Rows = _records.ConvertAll(record => new CsvRow(this, record));
    }

    public string Name { get; }

    /// <summary>Null for a workbook's sheet.</summary>
    public char? Separator { get; }

    /// <summary>Later sheets of the workbook that have such a table too, and were not read.</summary>
    public IReadOnlyList<string> OtherSheets { get; private init; } = [];

    /// <summary>The header's cells as written, trimmed.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The rows below the header that hold anything.</summary>
    public IReadOnlyList<CsvRow> Rows { get; }

    /// <summary>What the cells of all columns together prove about numbers.</summary>
    internal NumberSpelling Spelling => field ??= new(_records.SelectMany(record => record.Cells));

    /// <param name="name">The file, for messages.</param>
    /// <param name="knownColumns">Names that mark the header: it is the row that holds most of them.</param>
    /// <param name="codePage">Used only when the bytes are not Unicode.</param>
    public static CsvTable Read(
        ReadOnlySpan<byte> bytes, string name, IReadOnlyCollection<string> knownColumns, Encoding? codePage = null)
    {
        if (bytes.Length > MaxBytes)
        {
            throw new InputException(name, $"{name} is larger than {MaxBytes >> 20} MB. Split it.");
        }

        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return ReadWorkbook(bytes.ToArray(), name, knownColumns);
        }

        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(name, $"{name} is an .xls workbook, or has a password. Save the sheet as .xlsx or CSV.");
        }

        var text = TextDecoder.Decode(bytes, name, codePage);
        var known = knownColumns.Select(Key).ToHashSet();
        var candidates =
            from separator in Separators
            from record in Records(text, separator, name).Take(MaxTitleRows)
            let matches = Matches(record, known)
            where matches > 0
            orderby matches descending, record.Line, record.Cells.Length descending
            select (separator, record.Line, record.Cells);
        if (candidates.FirstOrDefault() is not { Cells: not null } header)
        {
            throw new InputException(
                name, $"{name} has no header row. It needs a column named one of: {string.Join(", ", knownColumns)}.");
        }

        var rows = Records(text, header.separator, name, strict: true).Where(record => record.Line > header.Line);
        return new CsvTable(name, header.separator, header.Cells, rows);
    }

    /// <summary>A column name with only its letters and digits, in lower case: what two spellings of it have in common.</summary>
    public static string Key(string column) => string.Concat(column.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The first of these names that is a column, or null.</summary>
    public string? Find(params IEnumerable<string> names) => names.FirstOrDefault(name => IndexOf(name) >= 0);

    internal int IndexOf(string column) => _indexes.GetValueOrDefault(Key(column), -1);

    /// <summary>What the cells of a column that are written as text prove about its numbers.</summary>
    internal NumberSpelling SpellingOf(string column)
    {
        var index = IndexOf(column);
        if (!_spellings.TryGetValue(index, out var spelling))
        {
            spelling = new(Rows.Where(row => row.StoredNumber(column) is null).Select(row => row[column]).OfType<string>());
            _spellings[index] = spelling;
        }

        return spelling;
    }

    /// <summary>The first sheet that has a header and rows below it.</summary>
    private static CsvTable ReadWorkbook(byte[] bytes, string name, IReadOnlyCollection<string> knownColumns)
    {
        var known = knownColumns.Select(Key).ToHashSet();
        var found =
            from sheet in Workbook.Read(bytes, name)
            let header = sheet.Records.Take(MaxTitleRows).MaxBy(record => Matches(record, known))
            where header is not null && Matches(header, known) > 0 && header != sheet.Records[^1]
            select (sheet.Name, Header: header.Cells, Rows: sheet.Records.Where(record => record.Line > header.Line));
        if (found.ToList() is not [var first, .. var others])
        {
            var names = string.Join(", ", knownColumns);
            throw new InputException(
                name, $"{name} has no sheet with rows below a header. It needs a column named one of: {names}.");
        }

        return new CsvTable($"{name}, sheet {Quoting.Quote(first.Name)}", separator: null, first.Header, first.Rows)
        {
            OtherSheets = others.ConvertAll(sheet => sheet.Name),
        };
    }

    private static int Matches(TableRecord record, HashSet<string> known) =>
        record.Cells.Count(cell => known.Contains(Key(cell)));

    /// <summary>Files joined end to end repeat their header.</summary>
    private bool IsHeader(string[] cells) => cells.AsSpan().SequenceEqual([.. Columns]);

    private static IEnumerable<TableRecord> Records(string text, char separator, string name, bool strict = false)
    {
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using var reader = Guard(() => options.FromText(text), name);

        // Sep's own LineNumberFrom is wrong for the first row of a table that it reads without a header.
        for (var line = 1; Guard(reader.MoveNext, name); line = reader.Current.LineNumberToExcl)
        {
            if (strict && SwallowsLines(reader.Current.Span, separator))
            {
                throw new InputException(name, $"{name}, line {line}: a stray or unclosed quote takes in the rows below it.");
            }

            if (strict && reader.Current.Span.Contains('\0'))
            {
                throw new InputException(name, $"{name}, line {line}: it holds a NUL character, so the file is damaged.");
            }

            var cells = Cells(reader.Current);
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return new(line, cells);
            }
        }
    }

    /// <summary>Only a cell that starts with a quote may hold a line break, and it must close.</summary>
    private static bool SwallowsLines(ReadOnlySpan<char> row, char separator)
    {
        var (inQuotes, opensCell) = (false, false);
        for (var i = 0; i < row.Length; i++)
        {
            if (row[i] == '"' && (inQuotes = !inQuotes) && (i == 0 || row[i - 1] != '"'))
            {
                opensCell = row[..i].TrimEnd(' ') is var before && (before.IsEmpty || before[^1] == separator);
            }
            else if (row[i] is '\r' or '\n' && !opensCell)
            {
                return true;
            }
        }

        return inQuotes && row.ContainsAny('\r', '\n');
    }

    private static string[] Cells(SepReader.Row row)
    {
        var cells = new string[row.ColCount];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = TableRecord.Trim(row[i].ToString());
        }

        return cells;
    }

    private static T Guard<T>(Func<T> read, string name)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw new InputException(name, $"{name} has a row too long to read. Look for a quote that is never closed.", error);
        }
    }
}
