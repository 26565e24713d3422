using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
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
}
