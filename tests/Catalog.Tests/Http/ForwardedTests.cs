using System.Net;
using Catalog.Api.Http;
using Catalog.Tests.Support;

namespace Catalog.Tests.Http;

public sealed class ForwardedTests
{
    private const string Own = "http://own:8080/";

    [Theory]
    [InlineData("https://example.org/", "Forwarded: for=192.0.2.1;host=example.org;proto=https")]
    [InlineData("https://example.org:8443/", """Forwarded: Host="example.org:8443"; PROTO="HTTPS" """)]
    [InlineData("http://example.org:8443/", "Forwarded: host=example.org:8443")]
    [InlineData("http://[2001:db8::1]:81/", """Forwarded: for="[2001:db8::2]:4711";host="[2001:db8::1]:81" """)]
    [InlineData("https://example.org/", "Forwarded: host=example.org;proto=https, for=10.0.0.1;host=inner;proto=http")]
    [InlineData("https://example.org/", """Forwarded: for=_a, x="a,b;host=c\"";proto=https;host="ex\ample.org",, for=_b""")]
    [InlineData("http://example.org/", """Forwarded: host=evil;x=", for=_a;host="example.org" """)]
    [InlineData("http://xn--e1afmkfd.example/", "Forwarded: host=xn--e1afmkfd.example")]
    [InlineData("https://b/", "Forwarded: host=c;proto=https", "X-Forwarded-Host: a, b")]
    [InlineData("http://a:8443/a%20b/", "Forwarded: host=a", "X-Forwarded-Port: 8443", "X-Forwarded-Prefix: /a b/")]
    [InlineData("http://[::1]:81/", "X-Forwarded-Host: [::1]", "X-Forwarded-Port: 82, 81")]
    [InlineData("http://example.org:81/", "X-Forwarded-Host: example.org:81", "X-Forwarded-Port: 82")]
    [InlineData("https://own/", "X-Forwarded-Proto: https", "X-Forwarded-Port: 443")]
    [InlineData("https://own/", "X-Forwarded-Proto: https", "X-Forwarded-Port: 80")]
    [InlineData("http://own:8080/%22%3Cb%3E%5C/", """X-Forwarded-Prefix: /"<b>\""")]
    [InlineData(Own, """Forwarded: host="a\"b";proto=javascript""")]
    [InlineData(Own, """Forwarded: host="a/b", host="a@b", host="a b", host=a:99999, host=a:0, host="[1]", host=xn--, host=""")]
    [InlineData(Own, "Forwarded: host=a;host=b")]
    [InlineData(Own, "Forwarded: host=a, nonsense")]
    [InlineData(Own, "X-Forwarded-Proto: javascript", "X-Forwarded-Host: xn--a-", "X-Forwarded-Prefix: /%00")]
    [InlineData(Own, "X-Forwarded-Port: 65536")]
    [InlineData(Own, "X-Forwarded-Port: 81/x")]
    public async Task Links_follow_what_proxies_say_and_pass_over_what_is_malformed(string root, params string[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "") { Headers = { Host = "own:8080" } };
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        var landing = await (await TestCatalog.SharedAsync()).Anonymous.SendAsync(request).JsonAsync();

        Assert.Equal(root, landing.Link("root"));
    }

    [Fact]
    public void Nothing_that_a_client_sends_changes_how_a_proxys_own_element_is_read()
    {
        var random = new Random(1);
        string[] pieces = ["\"", "\\", ",", ";", "=", " ", "for", "host", "a", "[", ":"];
        string Noise() => string.Concat(random.GetItems(pieces, random.Next(12)));
        for (var round = 0; round < 2000; round++)
        {
            var host = Noise();
            var quoted = host.Replace("\\", "\\\\").Replace("\"", "\\\"");

            var hops = ForwardedHeader.Read($"{Noise()}, for=\"[2001:db8::7]:_port\";host=\"{quoted}\"").ToList();

            Assert.Equal((IPAddress.Parse("2001:db8::7"), host), (hops[0].Address, hops[0].Host));
        }
    }

    [Theory]
    [InlineData(null, new[] { 200, 429, 429, 429, 429, 429, 429 })]
    [InlineData("127.0.0.0/8,10.0.0.0/8", new[] { 200, 200, 200, 429, 429, 429, 429 })]
    public async Task The_senders_address_is_believed_only_from_trusted_proxies(string? proxies, int[] expected)
    {
        await using var catalog = await TestCatalog.StartAsync(
            settings => settings.With("CATALOG_RATE_LIMIT", "1").With("CATALOG_TRUSTED_PROXIES", proxies), worker: false);

        int[] statuses =
        [
            await StatusAsync("for=unknown"),
            await StatusAsync("for=192.0.2.1"),
            await StatusAsync("for=\"[2001:db8::1]:4711\""),
            await StatusAsync("for=\"192.0.2.1:4711\", for=10.0.0.1"),
            await StatusAsync("for=192.0.2.2, for=192.0.2.1"),
            await StatusAsync("for=192.0.2.3, for=_hidden"),
            await StatusAsync("for=192.0.2.4", forwardedFor: "192.0.2.1"),
        ];

        Assert.Equal(expected, statuses);

        async Task<int> StatusAsync(string forwarded, string? forwardedFor = null)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "conformance");
            request.Headers.Add("Forwarded", forwarded);
            if (forwardedFor is not null)
            {
                request.Headers.Add("X-Forwarded-For", forwardedFor);
            }

            using var response = await catalog.Anonymous.SendAsync(request);
            return (int)response.StatusCode;
        }
    }
}
