namespace Catalog.Bench.Concentration;

/// <summary>Prints a table in Markdown, as the docs hold it.</summary>
internal static class Table
{
    public static void Header(params string[] cells)
    {
        Row(cells);
        Console.WriteLine($"|{string.Concat(cells.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
