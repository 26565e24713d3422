using System.Globalization;
using System.IO.Compression;
using System.Text;
using Catalog.Domain;
using ExcelDataReader;

namespace Catalog.Infrastructure.Csv;

/// <summary>The cells of an .xlsx workbook, spelt so that no locale changes their meaning.</summary>
internal static class Workbook
{
    private const int MaxUnpackedBytes = 256 << 20;

    /// <summary>Empty ones count, up to the last row and column in use: one far cell makes billions.</summary>
    private const long MaxCells = 50_000_000;

    static Workbook()
    {
        // The reader asks for Windows-1252 before it looks at the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
    }

    /// <summary>The sheets that are not hidden, in order.</summary>
    /// <param name="name">The file, for messages.</param>
    public static List<(string Name, List<TableRecord> Records)> Read(byte[] bytes, string name)
    {
        try
        {
            RefuseLargeExpansion(bytes, name);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            return ReadSheets(reader, name);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged part surfaces as whatever exception the reader happens to meet.
            throw new InputException(name, $"{name} is damaged, or is no Excel workbook. Save the sheet as .xlsx or CSV.", error);
        }
    }

    /// <summary>The sizes can be trusted, since an entry is never unpacked past the size that it declares.</summary>
    private static void RefuseLargeExpansion(byte[] bytes, string name)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > MaxUnpackedBytes)
        {
            throw new InputException(
                name, $"{name} unpacks to over {MaxUnpackedBytes >> 20} MB, which is the limit. Save the sheet as CSV.");
        }
    }

    private static List<(string Name, List<TableRecord> Records)> ReadSheets(IExcelDataReader reader, string name)
    {
        List<(string, List<TableRecord>)> sheets = [];
        long cells = 0;
        do
        {
            if (reader.VisibleState is "hidden" or "veryhidden")
            {
                continue;
            }

            cells += (long)reader.RowCount * Math.Max(reader.FieldCount, 1);
            if (cells > MaxCells)
            {
                throw new InputException(
                    name, $"{name} spans over {MaxCells:N0} cells, which is the limit. Delete its unused rows and columns.");
            }

            sheets.Add((reader.Name, ReadRecords(reader)));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static List<TableRecord> ReadRecords(IExcelDataReader reader)
    {
        List<TableRecord> records = [];
        var cells = new string[reader.FieldCount];
        var numbers = new double?[reader.FieldCount];
        for (var line = 1; reader.Read(); line++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                numbers[column] = NumberAt(reader, column);
                cells[column] = numbers[column]?.ToString(CultureInfo.InvariantCulture) ?? TextAt(reader, column);
            }

            var used = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            if (used > 0)
            {
                records.Add(new(line, cells[..used], numbers[..used]));
            }
        }

        return records;
    }

    /// <summary>A cell that shows 12% holds 0.12, and is read as 12, as it would be from CSV.</summary>
    private static double? NumberAt(IExcelDataReader reader, int column)
    {
        if (reader.GetValue(column) is not (double or int))
        {
            return null;
        }

        var number = Convert.ToDouble(reader.GetValue(column), CultureInfo.InvariantCulture);
        if (ShowsPercent(reader.GetNumberFormatString(column) ?? ""))
        {
            number *= 100;
        }

        // Spreadsheets keep 15 digits, and the rest is noise.
        number = double.Parse(number.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return double.IsFinite(number) ? number : null;
    }

    /// <summary>A sign in quotes or after a backslash is only a label.</summary>
    private static bool ShowsPercent(string format) =>
        format.Contains('%') && format.Replace("\\%", "").Split('"').Where((_, part) => part % 2 == 0).Any(p => p.Contains('%'));

    private static string TextAt(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        DateTime instant => TextOf(instant),
        bool truth => truth ? "TRUE" : "FALSE",
        { } value => TableRecord.Trim(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        null => "",
    };

    private static string TextOf(DateTime instant)
    {
        // A time of day alone lies on day zero of the workbook's calendar, which starts in 1900 or 1904.
        var format = "yyyy-MM-dd'T'HH:mm:ss.FFF";
        if (instant.Date <= new DateTime(1904, 1, 1))
        {
            format = "HH:mm:ss.FFF";
        }
        else if (instant.TimeOfDay == TimeSpan.Zero)
        {
            format = "yyyy-MM-dd";
        }

        return instant.ToString(format, CultureInfo.InvariantCulture);
    }
}
