using System.Globalization;
using System.Text;
using Catalog.Domain;
using Catalog.Infrastructure.Csv;
using Catalog.Tests.Support;
using CsCheck;

namespace Catalog.Tests.Csv;

public class CsvTableTests
{
    [Theory]
    [InlineData("id,cloud_cover\na,1.5\nb,2", 2, 3)]
    [InlineData("\uFEFF ID ; Cloud Cover \r\na;1,5\r\nb;2\r\n", 2, 3)]
    [InlineData("id\tcloud-cover\ra\t1.5 %\rb\t2", 2, 3)]
    [InlineData("sep=|\nid|cloud_cover\na|1.5\nb|2", 3, 4)]
    [InlineData("Scenes, May;\n\nid;cloud_cover;;\n;;;\na;1,5;;\n\nb;2", 5, 7)]
    [InlineData("\"id\",\"cloud_cover\",note\n\"a\",\"1,5\",\"two\nlines\"\nb,2,", 2, 4)]
    [InlineData("id,cloud_cover\na,1.5\nid,cloud_cover\nb,2", 2, 4)]
    public void A_table_reads_the_same_however_it_was_saved(string text, int firstLine, int secondLine) => Assert.Equal(
        [("a", 1.5, firstLine), ("b", 2, secondLine)],
        Read(text).Rows.Select(row => (row["id"], row.Number("cloud_cover")!.Value, row.Line)));

    [Fact]
    public void Any_cells_survive_quoting()
    {
        var random = new Random(3);
        string Cell() => $"x{new string(random.GetItems<char>("ab ,;\t|\"\nя", random.Next(6)))}x";
        for (var round = 0; round < 300; round++)
        {
            var separator = ",;\t|"[round % 4];
            string[][] rows = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => new[] { Cell(), Cell() })];
            var lines = rows.Select(row => string.Join(separator, row.Select(cell => $"\"{cell.Replace("\"", "\"\"")}\"")));

            var table = Read(string.Join("\r\n", [$"id{separator}cloud_cover", .. lines]));

            Assert.Equal(rows, table.Rows.Select(row => new[] { row["id"]!, row["cloud_cover"]! }));
        }
    }

    [Theory]
    [InlineData("a,b\n1,2", "no header row")]
    [InlineData("id,ID\n1,2", "two columns")]
    [InlineData("id,note\na,5\" wide\nb,x\nc,y", "line 2")]
    [InlineData("PK\u0003\u0004", "Save the sheet as .xlsx or CSV")]
    [InlineData("id\na\u0000b\nc", "line 2: it holds a NUL")]
    public void A_table_that_cannot_be_read_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void A_row_that_a_stray_separator_has_shifted_is_refused() =>
        Assert.Contains("line 2", Assert.Throws<InputException>(Read("id,cloud_cover\na,1,5").Rows[0].CheckWidth).Message);

    [Theory]
    [InlineData('\t', "1,250.5|1,250|1,234,567", new[] { 1250.5, 1250, 1234567 })]
    [InlineData('\t', "2.200,75|1.250|1.234.567", new[] { 2200.75, 1250, 1234567 })]
    [InlineData('\t', "1 250,5|1\u00A0250|1\u202F250.5|1'250.5|1’250", new[] { 1250.5, 1250, 1250.5, 1250.5, 1250 })]
    [InlineData('\t', "12,5|1,250", new[] { 12.5, 1.25 })]
    [InlineData('\t', "1.250|0,250", new[] { double.NaN, 0.25 })]
    [InlineData('\t', "12.5|1,250", new[] { 12.5, double.NaN })]
    [InlineData('\t', "1,250|3", new[] { double.NaN, 3 })]
    [InlineData('\t', "1.250|3", new[] { 1.25, 3 })]
    [InlineData('\t', "1,250.5|2.200,75|1,250", new[] { 1250.5, 2200.75, double.NaN })]
    [InlineData(';', "1,250|3", new[] { 1.25, 3 })]
    [InlineData(';', "1,250;12.5", new[] { double.NaN })]
    [InlineData(';', "1.250;12,5", new[] { double.NaN })]
    [InlineData(';', "1,250|1,250.5", new[] { 1250, 1250.5 })]
    public void A_mark_before_three_digits_is_read_as_its_column_proves_or_refused(
        char separator, string cells, double[] expected)
    {
        var table = Read($"id{separator}n\n" + string.Join('\n', cells.Split('|').Select(cell => $"a{separator}{cell}")));

        foreach (var (row, value) in table.Rows.Zip(expected))
        {
            if (double.IsNaN(value))
            {
                var message = Assert.Throws<InputException>(() => row.Number("n")).Message;
                Assert.Contains($"line {row.Line}, n: '{row["n"]}' is ambiguous", message);
            }
            else
            {
                Assert.Equal(value, row.Number("n"));
            }
        }
    }

    [Fact]
    public void Any_number_with_its_decimals_survives_any_grouping() => Gen
        .Select(Gen.Long[-99_999_999_999, 99_999_999_999], Gen.OneOf(",.", ".,", " ,", "\u00A0,", "'.", "’."))
        .Sample(
            (cents, marks) =>
            {
                var format = new NumberFormatInfo { NumberGroupSeparator = marks[..1], NumberDecimalSeparator = marks[1..] };
                var text = (cents / 100m).ToString("N2", format);
                return NumberSpelling.IsNumber(text) && Read($"id,n\na,\"{text}\"").Rows[0].Number("n") == cents / 100.0;
            },
            seed: "0000000000001", iter: 500, threads: 1);

    [Theory]
    [InlineData("", "no sheet with rows below a header")]
    [InlineData("<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>", "50,000,000 cells")]
    [InlineData("<row>", "is damaged")]
    public void A_workbook_that_cannot_be_read_is_refused_with_the_cause(string rows, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => CsvTable.Read(TestWorkbook.OfXml(rows), "t.xlsx", ["id"])).Message);

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused()
    {
        var workbook = TestWorkbook.OfXml([.. Enumerable.Repeat(new string(' ', 4 << 20), 65)]);

        Assert.Contains("256 MB", Assert.Throws<InputException>(() => CsvTable.Read(workbook, "t.xlsx", ["id"])).Message);
    }

    private static CsvTable Read(string text) => CsvTable.Read(Encoding.UTF8.GetBytes(text), "t.csv", ["id", "cloud_cover"]);
}
