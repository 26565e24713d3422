using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Catalog.Domain.Masks;
using Catalog.Tests.Fetching;
using Catalog.Tests.Fields;
using Catalog.Tests.Support;

namespace Catalog.Tests.Webhooks;

/// <summary>Through the shared service and its running worker.</summary>
public sealed class WebhookTests : ServiceTest
{
    private string Hook => $"searches/{Collection}/webhook";

    [Fact]
    public async Task A_clear_look_at_a_private_field_is_posted_and_the_official_library_verifies_it()
    {
        await using var server = await LoopbackServer.StartAsync();
        var receiver = new Receiver(server);
        await Client.PutAsync($"fields/{Collection}?private=true", Farm.FileOf(("Hidden acre", Farm.North))).JsonAsync();
        await Client.PutAsJsonAsync(
            $"searches/{Collection}", new { collections = new[] { Collection }, field_set = Collection, aoi_clear_min = 90 })
            .JsonAsync();
        var url = receiver.Url.Replace("://", "://farmer:p%40ss@") + "?token=a%2Fb";
        var set = await Client.PutAsJsonAsync(Hook, new { url }).JsonAsync(HttpStatusCode.Created);

        await Farm.AddSceneAsync(Client, Collection, "cloudy", "2024-05-01T10:00:00Z", (_, _) => PixelClass.Cloud);
        await Farm.AddSceneAsync(Client, Collection, "Süd 1", "2024-05-02T10:00:00Z", (_, _) => PixelClass.Clear);
        var state = await Eventually.Async(() => Client.GetJsonAsync(Hook), now => now["last_delivery_at"] is not null);
        await Client.DeleteAsync(Hook).JsonAsync(HttpStatusCode.NoContent);

        var post = Assert.Single(receiver.Posts);
        var scene = Assert.Single(post.Scenes)!;
        Assert.Equal(("Süd 1", 100), ((string?)scene["id"], (double)scene["properties"]!["aoi:clear_percent"]!));
        Assert.Equal("Süd 1", (string?)(await Client.GetJsonAsync((string)scene["href"]!))["id"]);
        Assert.DoesNotMatch("Hidden|coordinates", post.Body);
        Assert.EndsWith("?token=a%2Fb", Assert.Single(server.Requests));
        Assert.Equal($"Basic {Convert.ToBase64String("farmer:p@ss"u8)}", post.Headers["authorization"]);
        Assert.Equal((receiver.Url, receiver.Url), ((string?)set["url"], (string?)state["url"]));
        Assert.DoesNotMatch("secret|whsec|token|farmer", state.ToJsonString());
        Assert.Equal((0, "search.matched"), await VerifyAsync((string)set["secret"]!, post));
        Assert.Contains("No matching signature", (await VerifyAsync((string)set["secret"]!, post with { Body = "{}" })).Output);
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"url": "/hook?token=hidden"}""")]
    [InlineData("""{"url": "ftp://127.0.0.1/?token=hidden"}""")]
    [InlineData("""{"url": "http://127.0.0.1/?token=hidden\r\nHost: x"}""")]
    [InlineData("""{"url": ["http://127.0.0.1/?token=hidden"]}""")]
    public async Task A_URL_that_cannot_be_posted_to_is_refused_and_not_repeated(string body)
    {
        var refusal = await Client.PutAsync(Hook, new StringContent(body)).ProblemAsync();

        Assert.StartsWith("url ", refusal);
        Assert.DoesNotContain("hidden", refusal);
    }

    [Fact]
    public async Task A_webhook_needs_its_search_and_goes_with_it()
    {
        await using var server = await LoopbackServer.StartAsync();
        var request = new { new Receiver(server).Url };
        Assert.Contains("no saved search", await Client.PutAsJsonAsync(Hook, request).ProblemAsync(HttpStatusCode.NotFound));

        await Client.PutAsJsonAsync($"searches/{Collection}", new { collections = new[] { Collection } }).JsonAsync();
        using var set = await Client.PutAsJsonAsync(Hook, request);
        Assert.True(set.Headers.CacheControl?.NoStore);
        await Client.DeleteAsync($"searches/{Collection}").JsonAsync();

        await Client.GetAsync(Hook).ProblemAsync(HttpStatusCode.NotFound);
        await Client.DeleteAsync(Hook).ProblemAsync(HttpStatusCode.NotFound);
    }

    private static Task<(int ExitCode, string Output)> VerifyAsync(string secret, Post post)
    {
        const string Script = """
            const [library, secret, body, headers] = process.argv.slice(1);
            const { Webhook } = require(library);
            process.stdout.write(new Webhook(secret).verify(body, JSON.parse(headers)).type);
            """;
        var library = Path.Combine(Programs.Repository, "tests/tools/node_modules/standardwebhooks");
        Assert.SkipUnless(Directory.Exists(library), "Run npm ci in tests/tools for the official verifier.");
        return Programs.RunAsync("node", "-e", Script, library, secret, post.Body, JsonSerializer.Serialize(post.Headers));
    }
}
