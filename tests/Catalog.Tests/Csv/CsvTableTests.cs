using System.Text;
using Catalog.Domain;
using Catalog.Infrastructure.Csv;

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
    [InlineData("PK\u0003\u0004", "Save the sheet as CSV")]
    [InlineData("id\na\u0000b\nc", "line 2: it holds a NUL")]
    public void A_table_that_cannot_be_read_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void A_row_that_a_stray_separator_has_shifted_is_refused() =>
        Assert.Contains("line 2", Assert.Throws<InputException>(Read("id,cloud_cover\na,1,5").Rows[0].CheckWidth).Message);

    private static CsvTable Read(string text) => CsvTable.Read(Encoding.UTF8.GetBytes(text), "t.csv", ["id", "cloud_cover"]);
}
