using System.Net;
using Catalog.Api.Access;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Http;

public sealed class RouteScopeTests : ServiceTest
{
    private IEnumerable<RouteEndpoint> Routes =>
        Service.Services.GetRequiredService<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>();

    [Fact]
    public void Every_route_is_in_a_group_that_states_its_scope() =>
        Assert.Empty(Routes.Where(route => route.Metadata.GetMetadata<RouteScopes>() is null).Select(route => route.DisplayName));

    /// <summary>A new route takes its group's scope. The table makes someone say that this is the right one.</summary>
    [Fact]
    public void Every_route_has_the_scope_that_the_table_states()
    {
        var stated = File.ReadLines(Path.Combine(Programs.Repository, "tests/Catalog.Tests/Http/route-scopes.txt"))
            .Where(line => !line.StartsWith('#'))
            .ToList();
        var actual = Routes.SelectMany(Rows).ToList();

        string[] differences =
            [.. actual.Except(stated).Select(row => $"+ {row}"), .. stated.Except(actual).Select(row => $"- {row}")];
        Assert.True(
            differences.Length == 0,
            $"If these scopes are meant, change route-scopes.txt to match:\n{string.Join('\n', differences)}");
    }

    [Theory]
    [InlineData("GET", "Read")]
    [InlineData("HEAD", "Read")]
    [InlineData("POST", "Write")]
    [InlineData("DELETE", "Write")]
    public void A_route_that_states_nothing_is_still_guarded(string method, string scope) =>
        Assert.Equal(scope, $"{RouteScopes.Required([], method)}");

    [Fact]
    public async Task Swagger_is_open_to_anyone_even_in_a_private_catalog()
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_PRIVATE", "true"), worker: false);

        string[] files = ["", "/", "/index.html", "/index.js", "/swagger-ui.css", "/v1/swagger.json", "/v1/swagger.yaml"];
        foreach (var file in files)
        {
            Assert.NotEmpty(await catalog.Anonymous.GetStringAsync($"swagger{file}"));
        }

        await catalog.Anonymous.GetAsync("swagger/nothing").ProblemAsync(HttpStatusCode.NotFound);
        await catalog.Anonymous.GetAsync("swagger/v2/swagger.json").ProblemAsync(HttpStatusCode.NotFound);
    }

    private static IEnumerable<string> Rows(RouteEndpoint route)
    {
        // A route that takes any method may ask one thing for reading and another for the rest.
        var methods = route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "OTHER"];
        var pattern = $"/{route.RoutePattern.RawText!.Trim('/')}";
        return methods.Select(method => $"{RouteScopes.Required(route.Metadata, method),-6} {method,-6} {pattern}");
    }
}
