using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Tests;

public sealed partial class LibraryExampleTests
{
    [Fact]
    public void The_example_prints_what_it_says()
    {
        var output = new StringWriter();

        Example(output);

        Assert.Equal("P 9%, K 93%: scattered", output.ToString().Trim());
    }

    [Fact]
    public void The_manual_shows_this_example()
    {
        var source = ExampleBody().Match(File.ReadAllText(ThisFile())).Groups[1].Value;
        var manual = File.ReadAllText(Path.GetFullPath("../../../docs/library.md", ThisFile()));

        Assert.Contains("CloudAnalysis", source);
        Assert.Contains(source.Replace("\n        ", "\n").Replace("output.", "Console.").Trim(), manual);
    }

    private static void Example(TextWriter output)
    {
        // A 30 m mask with a small cloud in every tenth row and column.
        var grid = new RasterGrid(Width: 300, Height: 300, PixelMetres: 30);
        var mask = RunMask.Create(grid.Width, grid.Height, (x, y) =>
            x % 10 < 3 && y % 10 < 3 ? PixelClass.Cloud : PixelClass.Clear);

        var measures = CloudAnalysis.Of(mask, grid).Measures;
        output.WriteLine($"P {measures.CloudPercent:0}%, K {measures.Concentration:0}%: {measures.Suitability}");
        // P 9%, K 93%: scattered
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;

    [GeneratedRegex(@"void Example\(TextWriter output\)\n    \{(.*?)\n    \}", RegexOptions.Singleline)]
    private static partial Regex ExampleBody();
}
