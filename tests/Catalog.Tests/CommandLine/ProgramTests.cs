using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.CommandLine;

public sealed class ProgramTests
{
    private static readonly string Program = Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll");

    [Theory]
    [InlineData("--help", "catalog [command] [options]")]
    [InlineData("fields import -h", "catalog fields import <FILE>")]
    [InlineData("--version", "1.")]
    public async Task Help_names_the_command_as_users_type_it(string arguments, string expected) =>
        Assert.Contains(expected, await Programs.OutputAsync("dotnet", [Program, .. arguments.Split(' ')]));

    [Theory]
    [InlineData("assess a.tif --jsno", "assess has no option '--jsno'")]
    [InlineData("import --dryrun folder --collection c", "import has no option '--dryrun'")]
    [InlineData("rotation a.tif -j", "rotation has no option '-j'")]
    [InlineData("assess --nodata -1 -- --odd.tif", "--odd.tif: The mask file does not exist")]
    public async Task An_unknown_option_is_never_taken_for_a_file(string arguments, string expected)
    {
        var (exitCode, output) = await Programs.RunAsync("dotnet", [Program, .. arguments.Split(' ')]);

        Assert.Equal(1, exitCode);
        Assert.Contains(expected, output);
    }

    [Theory]
    [InlineData("CATALOG_GDAL_LIBRARY", "assess a.tif a.tif")]
    [InlineData("TMPDIR", "import a.zip --collection c --dry-run")]
    public async Task A_missing_part_of_the_machine_is_named_without_a_stack_trace(string variable, string arguments)
    {
        using var folder = new TempFolder();
        TestMasks.Write(folder.File("a.tif"), (_, _) => 1);
        await File.WriteAllTextAsync(folder.File("a.zip"), "PK");
        var paths = arguments.Split(' ').Select(word => word.Contains('.') ? folder.File(word) : word);

        var (exitCode, output) = await Programs.RunAsync(
            "env", [$"{variable}={folder.File("none")}", $"CATALOG_DATA={folder.Path}", "dotnet", Program, .. paths]);

        Assert.Equal(1, exitCode);
        Assert.StartsWith("catalog: ", Assert.Single(output.Split('\n'), line => line.Contains(variable)));
        Assert.DoesNotContain("   at ", output);
    }
}
