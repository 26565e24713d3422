using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Tests.Support;
using CliWrap;

namespace Catalog.Tests.OpenApi;

internal sealed record ApiOperation(string Method, string Path, JsonObject Json)
{
    public string? Id => (string?)Json["operationId"];

    public JsonObject Responses => Json["responses"]!.AsObject();

    public IEnumerable<JsonNode> Parameters => Json["parameters"]?.AsArray().OfType<JsonNode>() ?? [];

    public override string ToString() => $"{Method} {Path}";
}

/// <summary>A value, and the schema that it must fit.</summary>
internal sealed record SchemaCheck(string Label, JsonNode Schema, JsonNode? Value)
{
    public static SchemaCheck OfItem(JsonNode item) =>
        new($"{item["id"]}", new JsonObject { ["$ref"] = "#/components/schemas/Item" }, item);
}

/// <summary>The OpenAPI document that a service gives of itself.</summary>
internal sealed class ApiDocument(JsonNode json)
{
    public JsonNode Json => json;

    public List<ApiOperation> Operations { get; } =
    [
        .. from path in json["paths"]!.AsObject()
           from method in path.Value!.AsObject()
           select new ApiOperation(method.Key.ToUpperInvariant(), path.Key, method.Value!.AsObject()),
    ];

    public static async Task<ApiDocument> ReadAsync(HttpClient client) => new(await client.GetJsonAsync("api"));

    /// <summary>As in routing, a path with fewer parameters wins.</summary>
    public ApiOperation Find(HttpMethod method, string path) => Operations
        .Where(operation => operation.Method == method.Method)
        .OrderBy(operation => operation.Path.Count(letter => letter == '{'))
        .First(operation => Regex.IsMatch(path, $"^{Regex.Replace(operation.Path, "{[^}]+}", "[^/]+")}$"));

    /// <summary>What Ajv, a validator that is not ours, finds wrong: a line for each value that does not fit.</summary>
    public async Task<string[]> FaultsAsync(IEnumerable<SchemaCheck> checks)
    {
        var input = JsonSerializer.Serialize(new { document = json, checks }, JsonSerializerOptions.Web);
        var output = await Programs.Command("node", Path.Combine(Programs.Repository, "tests/tools/check-values.mjs"))
            .WithStandardInputPipe(PipeSource.FromString(input))
            .StandardOutputAsync();
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
