using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Tests.OpenApi;
using Catalog.Tests.Support;

namespace Catalog.Tests.Release;

public sealed class OpenApiTests : ServiceTest
{
    /// <summary>The document is committed, so that a change to the contract shows in review.</summary>
    [Fact]
    public async Task The_committed_document_is_current()
    {
        var served = (await Client.GetJsonAsync("api")).AsObject();
        served.Remove("servers");
        var format = new JsonSerializerOptions { WriteIndented = true, NewLine = "\n", Encoder = StacJson.WriterOptions.Encoder };
        var (committed, current) =
            (Path.Combine(Programs.Repository, "docs/openapi.json"), Path.Combine(Programs.Repository, "artifacts/openapi.json"));
        await File.WriteAllTextAsync(current, served.ToJsonString(format) + "\n");

        Assert.True(
            File.Exists(committed) && JsonNode.DeepEquals(served, JsonNode.Parse(await File.ReadAllTextAsync(committed))),
            "The API has changed. Review the difference, then copy artifacts/openapi.json to docs/.");
    }

    [Fact]
    public async Task Every_route_has_a_summary_and_swagger_ui_finds_the_document()
    {
        var operations = (await Client.GetJsonAsync("swagger/v1/swagger.json"))["paths"]!.AsObject()
            .SelectMany(
                path =>
                    path.Value!.AsObject(), (path, method) =>
                        (Route: $"{method.Key} {path.Key}", Summary: method.Value.StringAt("summary")))
            .ToList();

        Assert.Contains(operations, operation => operation.Route == "post /collections/{collectionId}/scenes");
        Assert.All(operations, operation => Assert.False(string.IsNullOrEmpty(operation.Summary), operation.Route));
        Assert.Contains("swagger-ui", await Client.GetStringAsync("swagger"));
    }

    [Fact]
    public async Task Every_operation_has_an_id_of_its_own_its_path_parameters_a_success_and_a_problem()
    {
        var operations = (await ApiDocument.ReadAsync(Client)).Operations;

        Assert.All(operations, operation =>
        {
            Assert.Matches("^[a-z][A-Za-z]+$", operation.Id);
            Assert.Equal(
                Regex.Matches(operation.Path, "{(.+?)}").Select(match => match.Groups[1].Value).Order(),
                operation.Parameters.Where(one => one.StringAt("in") == "path").Select(one => one.StringAt("name")).Order());
            Assert.Contains(operation.Responses, response => response.Key.StartsWith('2'));
            Assert.NotNull(operation.Responses["default"]);
        });
        Assert.Distinct(operations.Select(operation => operation.Id));
    }

    [Fact]
    public async Task No_body_is_opaque()
    {
        var document = await ApiDocument.ReadAsync(Client);
        string[] bodiless = ["204", "302", "304"];

        var undescribed =
            from operation in document.Operations
            from response in operation.Responses
            where operation.Method != "HEAD" && !bodiless.Contains(response.Key)
            let content = response.Value!["content"]?.AsObject() ?? []
            where content.Count == 0 || content.Any(body => body.Value!["schema"] is not JsonObject { Count: > 0 })
            select $"{operation} {response.Key}";
        var opaque = ObjectsIn(document.Json).Where(IsOpaque).Select(schema => schema.GetPath());

        string[] faults = [.. undescribed, .. opaque];
        Assert.True(faults.Length == 0, $"Describe these:\n{string.Join('\n', faults)}");
    }

    [Fact]
    public async Task Every_example_fits_its_schema()
    {
        var document = await ApiDocument.ReadAsync(Client);
        var owners = ObjectsIn(document.Json["paths"]).Where(owner => owner["schema"] is not null).ToList();
        var checks = owners.SelectMany(ExamplesOf, (owner, value) => new SchemaCheck(owner.GetPath(), owner["schema"]!, value));

        Assert.NotEmpty(checks);
        Assert.Empty(await document.FaultsAsync(checks));
    }

    private static IEnumerable<JsonNode?> ExamplesOf(JsonObject owner) => owner["example"] is { } only
        ? [only]
        : owner["examples"]?.AsObject().Select(example => example.Value!["value"]) ?? [];

    /// <summary>An object that says nothing of its members, not even that they are free. One with an enum is null.</summary>
    private static bool IsOpaque(JsonObject schema) => schema.StringAt("type") == "object"
        && schema["properties"] is null && schema["additionalProperties"] is not JsonObject && schema["enum"] is null;

    private static IEnumerable<JsonObject> ObjectsIn(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => ObjectsIn(member.Value)).Prepend(members),
        JsonArray items => items.SelectMany(ObjectsIn),
        _ => [],
    };
}
