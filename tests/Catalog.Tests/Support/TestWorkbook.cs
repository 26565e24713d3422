using System.IO.Compression;
using System.Security;
using static System.FormattableString;

namespace Catalog.Tests.Support;

/// <summary>Writes small .xlsx files. A cell is text, a number, a DateTime, a TimeOnly, or a decimal shown in percent.</summary>
internal static class TestWorkbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params object?[][][] sheets) =>
        OfXml([.. sheets.Select(rows => string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>")))]);

    /// <param name="sheets">The row elements of each.</param>
    public static byte[] OfXml(params string[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var numbers = Enumerable.Range(1, sheets.Length).ToList();
            var listed = string.Concat(numbers.Select(n => $"<sheet name='Sheet{n}' sheetId='{n}' r:id='r{n}'/>"));
            var related = string.Concat(
                numbers.Select(n => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>"));
            Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{listed}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{related}"
                + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs>"
                + "<xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='21'/><xf numFmtId='10'/></cellXfs></styleSheet>");
            numbers.ForEach(n => Add(
                $"xl/worksheets/sheet{n}.xml", $"<worksheet xmlns='{Main}'><sheetData>{sheets[n - 1]}</sheetData></worksheet>"));

            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object? value) => value switch
    {
        null => "<c/>",
        string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        DateTime instant => Invariant($"<c s='1'><v>{instant.ToOADate()}</v></c>"),
        TimeOnly time => Invariant($"<c s='2'><v>{time.ToTimeSpan().TotalDays}</v></c>"),
        decimal share => Invariant($"<c s='3'><v>{share}</v></c>"),
        _ => Invariant($"<c><v>{value}</v></c>"),
    };
}
