using System.Text.Json.Nodes;
using Catalog.Tests.Sources.Mocks;

namespace Catalog.Tests.Sources;

/// <summary>What <c>catalog sources check</c> says of each provider. Their errors repeat secrets, which it must not.</summary>
public sealed class ProviderCheckTests(CatalogWithoutWorker catalog) : IClassFixture<CatalogWithoutWorker>
{
    private const string Wrong = $"{Tokens.SecretMark}-wrong";

    [Theory]
    [InlineData("earth-search")]
    [InlineData("planetary-computer")]
    [InlineData("copernicus")]
    [InlineData("copernicus-oidc")]
    [InlineData("usgs")]
    [InlineData("nasa-hls")]
    [InlineData("dea-australia")]
    [InlineData("de-africa")]
    [InlineData("brazil-data-cube")]
    public async Task A_good_source_takes_one_search_and_one_download(string name)
    {
        await using var provider = await MockProvider.StartAsync(name);

        Assert.Matches("the search works.*\n.*the download works", await CheckAsync(provider, exitCode: 0));

        Assert.Equal((1, 1), (provider.Api.Answered.Count, provider.Files.Answered.Count));
    }

    [Theory]
    [InlineData("copernicus", "access_key", Wrong, "InvalidAccessKeyId.*access key is not known.*dataspace.copernicus.eu")]
    [InlineData("copernicus", "secret_key", Wrong, "SignatureDoesNotMatch.*secret key")]
    [InlineData("copernicus-oidc", "password", Wrong, "refuses the username and password")]
    [InlineData("copernicus-oidc", "client_id", "sh-1234", "auth.client_id")]
    [InlineData("usgs", "session_token", Wrong, "InvalidToken.*session token")]
    [InlineData("usgs", "region", "eu-west-1", "another region.*us-west-2")]
    [InlineData("usgs", "requester_pays", false, "AccessDenied.*requester_pays.*costs money")]
    [InlineData("nasa-hls", "token", Wrong, "login page.*Earthdata Login token")]
    [InlineData("nasa-hls", "token", $"a.b.{Wrong}", "token has expired.*Earthdata Login token")]
    public async Task A_wrong_part_of_a_login_is_named(string name, string member, object value, string explanation)
    {
        await using var provider = await MockProvider.StartAsync(name);
        provider.Source["auth"]![member] = value is bool flag ? flag : (string)value;

        Assert.Matches($"the search works.*\n.*the download failed.*{explanation}", await CheckAsync(provider));
    }

    [Fact]
    public async Task Earth_Searchs_Landsat_says_that_it_needs_a_key_and_costs_money()
    {
        await using var provider = await MockProvider.StartAsync("earth-search");
        provider.Source["auth"]!.AsObject().Remove("access_key");
        provider.Source["auth"]!.AsObject().Remove("secret_key");

        await CheckAsync(provider, exitCode: 0);
        Assert.Matches("download failed.*AccessDenied.*costs money.*AWS", await CheckAsync(provider, "landsat-c2-l2"));
    }

    [Fact]
    public async Task Earth_Search_does_not_advise_a_paid_key_for_what_that_would_not_open()
    {
        await using var provider = await MockProvider.StartAsync("earth-search");
        provider.Api.FailNext(Reply.Html(403, "Forbidden"));
        provider.Files.FailNext(Reply.Xml(403, "AccessDenied", "Access Denied"));

        var output = await CheckAsync(provider) + await CheckAsync(provider);

        Assert.Matches("(?s)search failed.*download failed", output);
        Assert.DoesNotContain("Landsat", output);
    }

    [Fact]
    public async Task A_token_that_overrides_a_presets_sign_in_goes_with_the_search()
    {
        await using var provider = await MockProvider.StartAsync("earth-search");
        provider.Source["auth"] = new JsonObject { ["type"] = "bearer", ["token"] = "mine" };
        provider.Api.Fault = request => request.Headers.Authorization == "Bearer mine" ? null : Reply.Html(401, "No");
        provider.Files.Fault = _ => Reply.Html(401, "No");

        Assert.Matches("search works.*\n.*download failed.*Check the sign-in", await CheckAsync(provider));
    }

    [Fact]
    public async Task A_mask_asset_that_the_items_do_not_have_is_pointed_out()
    {
        await using var provider = await MockProvider.StartAsync("earth-search");
        provider.Source["mask_asset"] = "slc";

        Assert.Contains("the asset 'scl', since the Item has no 'slc'", await CheckAsync(provider, exitCode: 0));
    }

    [Fact]
    public async Task The_Planetary_Computer_says_that_it_wants_a_token_or_that_its_token_service_is_busy()
    {
        await using var provider = await MockProvider.StartAsync("planetary-computer");
        provider.Login!.Fault = _ => SasGate.TooMany(56);
        Assert.Matches("download failed.*token service answered 429", await CheckAsync(provider));
        Assert.Single(provider.Login.Answered);

        provider.Source["auth"] = new JsonObject { ["type"] = "none" };
        Assert.Matches("download failed.*PublicAccessNotPermitted.*SAS token", await CheckAsync(provider));
    }

    [Fact]
    public async Task NASAs_terms_that_are_not_accepted_are_not_taken_for_an_expired_token()
    {
        await using var provider = await MockProvider.StartAsync("nasa-hls");
        provider.Egress!.Fault = _ => EarthdataGate.TermsNotAccepted(provider.Login!.Url);

        Assert.Matches("download failed.*EULA.*licence", await CheckAsync(provider));
    }

    [Fact]
    public async Task Digital_Earth_names_a_wrong_collection_and_a_bucket_that_is_not_allowed()
    {
        await using var provider = await MockProvider.StartAsync("de-africa");
        Assert.Matches("search failed.*no collection 'sentinel-2-l2a'", await CheckAsync(provider, "sentinel-2-l2a"));

        provider.Source["allow"]!.AsArray().RemoveAt(0);
        Assert.Matches("download failed.*s3://deafrica-sentinel-2.*allow", await CheckAsync(provider));
        Assert.Empty(provider.Files.Answered);
    }

    [Fact]
    public async Task Brazil_Data_Cube_points_to_the_token_in_the_url()
    {
        await using var provider = await MockProvider.StartAsync("brazil-data-cube");
        provider.Source["url"] = $"{provider.Api.Url}?access_token={Wrong}";
        Assert.Matches("search failed.*403.*access_token", await CheckAsync(provider));

        provider.Source["url"] = provider.Api.Url;
        Assert.Matches("download failed.*403.*access_token", await CheckAsync(provider));
    }

    private async Task<string> CheckAsync(MockProvider provider, string? collection = null, int exitCode = 1)
    {
        await using var admin = new FollowingClient(catalog.Service.Client, provider);
        await admin.SaveSourceAsync();
        var check = await admin.RunAsync("sources", "check", $"{admin.Name}/{collection ?? provider.Collection}");
        Assert.True(check.ExitCode == exitCode, check.Output);
        return check.Output;
    }
}
