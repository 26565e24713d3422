using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Stac;

/// <summary>Runs stac-node-validator with every schema mapped to a local file, so that it downloads nothing.</summary>
internal sealed class StacValidator(Dictionary<string, string> files)
{
    private const string Extension = "extensions/quality/v1.0.0/schema.json";

    public static async Task<StacValidator> ForAsync(TestCatalog service, TempFolder folder)
    {
        var schemas = SharedData.PathOf("stac/schemas");
        var files = Directory.GetFiles(schemas, "*.json", SearchOption.AllDirectories)
            .ToDictionary(file => $"https://{Path.GetRelativePath(schemas, file)}");
        var ours = folder.File("quality-schema.json");
        await File.WriteAllTextAsync(ours, await service.Client.GetStringAsync(Extension));
        files[$"{service.Url}{Extension}"] = ours;
        return new(files);
    }

    public bool HasSchema(string url) => files.ContainsKey(url);

    public Task<(int ExitCode, string Output)> RunAsync(params string[] documents) => Programs.RunAsync(
        Path.Combine(Programs.Repository, "tests/tools/node_modules/.bin/stac-node-validator"),
        [.. documents, "--schemaMap", string.Join(';', files.Select(file => $"{file.Key}={file.Value}"))]);
}
