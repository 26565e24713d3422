using System.Net;
using System.Net.Http.Json;
using System.Text;
using Catalog.Tests.Support;

namespace Catalog.Tests.Http;

public sealed class BodyTests : ServiceTest
{
    [Theory]
    [InlineData(null, "utf-8", false)]
    [InlineData("application/x-www-form-urlencoded", "utf-8", false)]
    [InlineData("text/plain", "utf-8", true)]
    [InlineData("application/json", "utf-16", true)]
    [InlineData("application/json; charset=utf-8", "utf-16BE", false)]
    public async Task A_json_body_is_read_under_any_content_type_and_in_any_unicode(string? type, string encoding, bool mark)
    {
        Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, string json)
        {
            var content = new ByteArrayContent(Encoding.GetEncoding(encoding).GetBytes(mark ? $"\uFEFF{json}" : json));
            content.Headers.ContentType = type is null ? null : System.Net.Http.Headers.MediaTypeHeaderValue.Parse(type);
            return Client.SendAsync(new(method, path) { Content = content });
        }

        var key = await SendAsync(HttpMethod.Post, "keys", $$"""{"name": "{{Collection}}", "scope": "read"}""").JsonAsync();
        var cloud = await SendAsync(HttpMethod.Put, $"collections/{Collection}/settings/cloud", """{"k_max": 7}""").JsonAsync();
        var imaging = await SendAsync(
            HttpMethod.Patch, $"collections/{Collection}/settings/imaging", """{"exclude_clouds": false}""").JsonAsync();
        var harvest = await SendAsync(HttpMethod.Post, "harvests", """{"every_minutes": 5, "lookback_days": -1}""")
            .ProblemAsync();

        Assert.Equal(Collection, (string?)key["name"]);
        Assert.Equal(7, (int)cloud["k_max"]!);
        Assert.False((bool)imaging["exclude_clouds"]!);
        Assert.StartsWith("lookback_days must be from 0", harvest);
    }

    [Fact]
    public async Task No_route_refuses_a_body_for_its_content_type()
    {
        var paths = (await Client.GetJsonAsync("api"))["paths"]!.AsObject();
        foreach (var (path, methods) in paths)
        {
            foreach (var (method, _) in methods!.AsObject().Where(operation => operation.Value!["requestBody"] is not null))
            {
                // What curl -d sends. No route can use this body, so nothing changes.
                var body = new StringContent("[1", Encoding.UTF8, "application/x-www-form-urlencoded");
                var url = path.Replace("{collectionId}", Collection).Replace("{", "").Replace("}", "");
                using var response = await Client.SendAsync(new(HttpMethod.Parse(method), url) { Content = body });

                Assert.True((int)response.StatusCode is not (415 or >= 500), $"{method} {path}: {response.StatusCode}");
            }
        }
    }

    [Theory]
    [InlineData("keys", """{"name": 1}""", "name", "name must be text in quotes.")]
    [InlineData("keys", """{"nam e": "a"}""", "nam e", "'nam e' is unknown. The body may have name, scope.")]
    [InlineData("keys", "[]", "body", "The body must be a JSON object.")]
    [InlineData("harvests", """{"every_minutes": "5"}""", "every_minutes", "every_minutes must be a whole number")]
    [InlineData("harvests", """{"every_minutes": null}""", "every_minutes", "every_minutes must be a whole number")]
    [InlineData("harvests", """{"lookback_days": 1.5}""", "lookback_days", "lookback_days must be a whole number")]
    [InlineData("collections/c/settings/imaging/calibration?sample=x", "", "sample", "sample must be a whole number")]
    [InlineData("collections/c/settings/imaging/ratings?dry_run=x", "", "dry_run", "dry_run must be true or false")]
    [InlineData("collections/c/settings/imaging/ratings?worst=1&best=", "", "best", "best must be a number")]
    [InlineData("collections/c/bulk_items?restore=maybe", "", "restore", "restore must be true or false")]
    public async Task A_wrong_value_is_refused_by_its_name_with_what_is_wanted(
        string url, string body, string field, string cause)
    {
        var problem = await Client.PostAsync(url, new StringContent(body)).JsonAsync(HttpStatusCode.BadRequest);

        Assert.Equal(field, (string?)problem["field"]);
        Assert.StartsWith(cause, (string?)problem["description"]);
    }

    [Fact]
    public async Task A_body_past_the_limit_is_told_the_limit()
    {
        var body = JsonContent.Create(new { name = new string('a', 17 << 20) });
        await body.LoadIntoBufferAsync();
        using var request = new HttpRequestMessage(HttpMethod.Post, "keys") { Content = body };
        request.Headers.ExpectContinue = true;
        using var patient = new HttpClient(new SocketsHttpHandler { Expect100ContinueTimeout = TimeSpan.FromMinutes(1) });
        patient.BaseAddress = Service.Url;
        patient.DefaultRequestHeaders.Authorization = Client.DefaultRequestHeaders.Authorization;

        Assert.Equal(
            "The body is larger than the limit of 16,777,216 bytes.",
            await patient.SendAsync(request).ProblemAsync(HttpStatusCode.RequestEntityTooLarge));
    }
}
