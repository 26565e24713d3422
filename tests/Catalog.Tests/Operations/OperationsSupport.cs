using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Operations;

internal static class OperationsSupport
{
    /// <summary>
    /// The form of a scene whose synthetic mask has one band of cloud, so that P is just <paramref name="percent"/>.
    /// </summary>
    public static (string, string)[] Scene(this TempFolder folder, string id, int percent) =>
    [
        ("mask", TestMasks.Write(folder.File($"{Guid.NewGuid():N}.tif"), (x, _) => x < percent ? 2 : 1, size: 100)),
        ("id", id),
        ("datetime", "2024-06-01T10:00:00Z"),
        ("mask_format", "fmask"),
    ];

    public static (string? Status, double? P) Result(this JsonNode item) =>
        ((string?)item["properties"]!["quality:status"], (double?)item["properties"]!["quality:cloud_percent"]);

    /// <summary>Starts a reprocessing run, and returns its path.</summary>
    public static async Task<string> StartRunAsync(this HttpClient client, string scope, object search)
    {
        var run = await client.PostAsJsonAsync("reprocess", new { scope, search }).JsonAsync(HttpStatusCode.Accepted);
        return $"reprocess/{run["id"]}";
    }

    public static Task<JsonNode> EndOfRunAsync(this HttpClient client, string run) =>
        Eventually.Async(() => client.GetJsonAsync(run), state => state["finished_at"] is not null);

    /// <summary>Runs SQL on a catalog's database, and returns the first value as text.</summary>
    public static async Task<string?> SqlAsync(this Settings settings, string sql)
    {
        await using var source = DataSources.Create(settings);
        await using var command = source.CreateCommand(sql);
        return (await command.ExecuteScalarAsync())?.ToString();
    }

    /// <summary>Runs a command against a catalog, with its key in a data folder as <c>serve</c> leaves it.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(
        this TestCatalog catalog, Command command, params string[] arguments)
    {
        var folder = new DataFolder(catalog.Settings);
        await File.WriteAllTextAsync(folder.ApiKeyFile, TestCatalog.Key);
        using var output = new StringWriter();
        var exitCode = await command.Parse([.. arguments, "--url", $"{catalog.Url}", "--data", folder.Root])
            .InvokeAsync(new() { Output = output, Error = TextWriter.Null, EnableDefaultExceptionHandler = false });
        return (exitCode, output.ToString());
    }
}
