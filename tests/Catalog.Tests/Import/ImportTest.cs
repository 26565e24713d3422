using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Export;
using Catalog.Cli.Import;
using Catalog.Tests.Support;

namespace Catalog.Tests.Import;

/// <summary>Runs the import and export commands against the shared service, on files made under <see cref="Source"/>.</summary>
public abstract class ImportTest : ServiceTest
{
    private static readonly RootCommand Commands = [ImportCommand.Create(), ExportCommand.Create()];

    protected string Source => Folder.File("source");

    /// <summary>Runs a command as the holder of the service's key.</summary>
    internal static async Task<(int ExitCode, string Output)> RunAsync(
        TestCatalog service, string dataFolder, params string[] arguments)
    {
        await File.WriteAllTextAsync(Path.Combine(dataFolder, "api-key"), TestCatalog.Key);
        using var output = new StringWriter();
        ParseResult parsed;
        lock (Commands)
        {
            parsed = Commands.Parse([.. arguments, "--url", service.Url.AbsoluteUri, "--data", dataFolder]);
        }

        var exitCode = await parsed.InvokeAsync(new() { Output = output, Error = output, ProcessTerminationTimeout = null });
        return (exitCode, output.ToString());
    }

    protected static double? P(JsonNode item) => (double?)item["properties"]!["quality:cloud_percent"];

    protected static string? Title(JsonNode item, string asset) => (string?)item["assets"]![asset]?["title"];

    /// <returns>What the command printed.</returns>
    protected async Task<string> CommandAsync(int exitCode, params string[] arguments)
    {
        var result = await RunAsync(Service, Folder.Path, arguments);
        Assert.True(result.ExitCode == exitCode, result.Output);
        return result.Output;
    }

    protected Task<string> ImportAsync(string source, params string[] options) =>
        CommandAsync(0, ["import", source, "--collection", Collection, .. options]);

    protected Task<string> FailedImportAsync(string source, params string[] options) =>
        CommandAsync(1, ["import", source, "--collection", Collection, .. options]);

    protected async Task<Dictionary<string, JsonNode>> ScenesAsync(string? collection = null) =>
        (await Client.GetJsonAsync($"collections/{collection ?? Collection}/items?limit=1000"))["features"]!.AsArray()
            .ToDictionary(item => (string)item!["id"]!, item => item!);

    protected string Write(string name, object text)
    {
        File.WriteAllText(PathOf(name), text.ToString());
        return PathOf(name);
    }

    /// <summary>
    /// Writes a mask with this percentage of cloud, in the classes of SCL if it is named so and of Fmask otherwise.
    /// </summary>
    protected string Mask(string name, int percent)
    {
        var (clear, cloud) = name.Contains("SCL", StringComparison.OrdinalIgnoreCase) ? (4, 9) : (1, 2);
        TestMasks.Write(PathOf(name), (x, _) => x < percent ? cloud : clear, size: 100);
        return PathOf(name);
    }

    protected string PathOf(string name)
    {
        var path = Path.Combine(Source, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }
}
