using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Cli.Fields;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Tests.Fields;

/// <summary>Each test has a set of its own, and perhaps a saved search of the same name.</summary>
public sealed class PrivateSetTests : ServiceTest
{
    private readonly string _id = TestCatalog.NewId();
    private readonly string _fieldName = TestCatalog.NewId();

    private HttpClient Anonymous => Service.Anonymous;

    [Fact]
    public async Task No_route_shows_a_private_set_to_a_caller_with_no_key()
    {
        var farm = await Farm.SharedAsync();

        // Under the farm's scenes, and with corners that no other test's field has.
        var outline = Farm.Square(33, 47, 11);
        await Client.PutAsync($"fields/{_id}?private=true", Farm.FileOf((_fieldName, outline))).JsonAsync();
        await SaveSearchAsync(new { collections = new[] { farm.Id }, field_set = _id, aoi_clear_min = 0 });
        string[] secrets = [_id, _fieldName, outline["coordinates"]![0]![0]![0]!.ToJsonString()[..12]];
        var made = await Client.PostAsJsonAsync("keys", new { name = _id, scope = "read" }).JsonAsync();
        using var reader = new HttpClient { BaseAddress = Service.Url };
        reader.DefaultRequestHeaders.Authorization = new("Bearer", (string)made["key"]!);

        SortedSet<string> refused = new(StringComparer.Ordinal);
        SortedSet<string> filtered = new(StringComparer.Ordinal);
        foreach (var (method, route, url) in EveryRequest(farm.Id))
        {
            using var answer = await Anonymous.SendAsync(Request(method, url));
            var text = await answer.Content.ReadAsStringAsync();

            // A refusal may repeat the name that was asked for.
            var unknown = secrets.Where(secret => !url.Contains(secret) || answer.IsSuccessStatusCode);
            Assert.False(unknown.Any($"{answer.Headers}{text}".Contains), $"{method} {url} shows {text}");
            if (method != "GET")
            {
                continue;
            }

            using var keyed = await reader.GetAsync(url);
            var keyedText = await keyed.Content.ReadAsStringAsync();
            var isRefused = answer.StatusCode == HttpStatusCode.Unauthorized;
            if (keyed.IsSuccessStatusCode && route != "keys/current" && (isRefused || secrets.Any(keyedText.Contains)))
            {
                (isRefused ? refused : filtered).Add(route);
                Assert.True(keyed.Headers.CacheControl is { NoStore: true, Private: true }, url);
                Assert.Contains("Authorization", keyed.Headers.Vary);
                Assert.Equal(isRefused ? "Bearer" : "", answer.Headers.WwwAuthenticate.ToString());
            }
        }

        Assert.Equal(["fields", "searches"], filtered);
        Assert.Equal(
            [
                "collections/{collectionId}/items/{itemId}/field_picture", "fields/{setId}", "fields/{setId}/best",
                "fields/{setId}/cover", "fields/{setId}/gaps", "fields/{setId}/timeline",
                "searches/{searchId}", "searches/{searchId}/items", "searches/{searchId}/new",
            ],
            refused);
    }

    [Fact]
    public async Task A_refusal_does_not_tell_which_fields_a_private_set_has()
    {
        await SaveSetAsync("?private=true");

        string[] guesses = ["field=1", "field=2", $"field_name={_fieldName}", "field_name=other"];
        var answers = await Task.WhenAll(
            guesses.Select(guess => Anonymous.GetAsync($"fields/{_id}/gaps?{guess}").ProblemAsync(HttpStatusCode.Unauthorized)));

        Assert.Contains("is private", Assert.Single(answers.Distinct()));
    }

    [Fact]
    public async Task A_set_stays_private_until_it_is_told_otherwise()
    {
        Assert.False((bool)(await SaveSetAsync())["private"]!);
        await SetPrivacyAsync(true);
        Assert.True((bool)(await SaveSetAsync())["private"]!);
        Assert.True((bool)(await Client.GetJsonAsync($"fields/{_id}"))["private"]!);
        await Client.PutAsync($"fields/{_id}?private=no", Farm.FileOf(("a", Farm.North))).ProblemAsync();
        await Client.PatchAsJsonAsync($"fields/{_id}", new { }).ProblemAsync();
        await Anonymous.GetAsync($"fields/{_id}").ProblemAsync(HttpStatusCode.Unauthorized);

        await SaveSetAsync("?private=false");

        Assert.Contains(_fieldName, await Anonymous.GetStringAsync($"fields/{_id}"));
    }

    [Theory]
    [InlineData("PATCH")]
    [InlineData("PUT")]
    public async Task A_search_turns_private_with_its_set_and_stays_so_while_it_holds_the_outline(string method)
    {
        await SaveSetAsync();
        var copied = (await SaveSearchAsync(new { field_set = _id }))["search"]!;
        await SaveSearchAsync(copied);
        await Anonymous.GetJsonAsync($"searches/{_id}");

        await (method == "PATCH" ? SetPrivacyAsync(true) : SaveSetAsync("?private=true"));
        await Client.PutAsJsonAsync($"searches/{_id}?private=false", new { field_set = _id }).ProblemAsync();
        await Client.DeleteAsync($"fields/{_id}").JsonAsync();
        Assert.True((bool)(await SaveSearchAsync(copied))["private"]!);
        await Anonymous.GetAsync($"searches/{_id}").ProblemAsync(HttpStatusCode.Unauthorized);

        await SaveSearchAsync(copied, "?private=false");
        await Anonymous.GetJsonAsync($"searches/{_id}");
    }

    [Fact]
    public async Task The_command_line_saves_and_reads_a_private_set()
    {
        var farm = await Farm.SharedAsync();
        var file = Folder.File("farm.geojson");
        await File.WriteAllTextAsync(file, await Farm.FileOf((_fieldName, Farm.North)).ReadAsStringAsync());
        await File.WriteAllTextAsync(Folder.File("api-key"), TestCatalog.Key);

        Assert.Contains("is private", await CommandAsync("import", "--private", file, "--set", _id));
        Assert.Contains("is private", await CommandAsync("import", file, "--set", _id, "--replace"));
        Assert.Matches($"{_id} .* true ", await CommandAsync("list"));
        Assert.Contains(_fieldName, await CommandAsync("list", _id));
        Assert.Contains("fine-but-hidden", await CommandAsync("timeline", _id, "--collection", farm.Id));
        Assert.DoesNotContain("is private", await CommandAsync("import", file, "--set", _id, "--replace", "--private", "false"));
    }

    private HttpRequestMessage Request(string method, string url) => new(new(method), url)
    {
        Content = method is "GET" or "HEAD" ? null : JsonContent.Create(new { field_set = _id }),
    };

    /// <summary>Each method of each route, with the set's name wherever a name may go.</summary>
    private IEnumerable<(string Method, string Route, string Url)> EveryRequest(string collection) =>
        from endpoint in Service.Services.GetRequiredService<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>()
        let route = endpoint.RoutePattern.RawText!.Trim('/')
        let path = Regex.Replace(route.Replace("{collectionId}", collection).Replace("{itemId}", "mixed"), "{.*?}", _id)
        from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
        from query in new[] { "", "?f=csv", $"?field_set={_id}", "?cursor=now" }
        select (method, route, path + query);

    private Task<JsonNode> SaveSetAsync(string query = "") =>
        Client.PutAsync($"fields/{_id}{query}", Farm.FileOf((_fieldName, Farm.North))).JsonAsync();

    private Task<JsonNode> SetPrivacyAsync(bool isPrivate) =>
        Client.PatchAsJsonAsync($"fields/{_id}", new { @private = isPrivate }).JsonAsync();

    private Task<JsonNode> SaveSearchAsync(object body, string query = "") =>
        Client.PutAsJsonAsync($"searches/{_id}{query}", body).JsonAsync();

    private async Task<string> CommandAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        var exitCode = await FieldsCommand.Create().Parse([.. arguments, "--url", $"{Service.Url}", "--data", Folder.Path])
            .InvokeAsync(new InvocationConfiguration { Output = output, Error = output, EnableDefaultExceptionHandler = false });
        Assert.True(exitCode == 0, output.ToString());
        return output.ToString();
    }
}
