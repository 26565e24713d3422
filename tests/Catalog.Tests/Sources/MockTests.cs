using System.Net;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Catalog.Tests.Fetching;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

/// <summary>The mocks judge the service, so they are judged without it: by Amazon's client, and by plain requests.</summary>
public sealed class MockTests
{
    private const string Key = "a folder/T33+(é)=$.tif";

    [Theory]
    [InlineData("nothing", null)]
    [InlineData("access key", "InvalidAccessKeyId")]
    [InlineData("secret key", "SignatureDoesNotMatch")]
    [InlineData("session token", "InvalidToken")]
    [InlineData("region", "AuthorizationHeaderMalformed")]
    [InlineData("payer", "AccessDenied")]
    public async Task The_bucket_takes_what_Amazons_client_signs_unless_a_part_is_wrong(string wrong, string? error)
    {
        await using var server = await LoopbackServer.StartAsync();
        var gate = new S3Gate("us-west-2") { RequesterPays = true, SessionToken = Tokens.NewSecret() };
        var host = new FileHost(server, "", gate.Check) { Content = { [$"bucket/{Key}"] = [1, 2, 3] } };
        string Give(string part, string right) => part == wrong ? "eu-west-1" : right;
        using var s3 = new AmazonS3Client(
            new SessionAWSCredentials(
                Give("access key", gate.AccessKey), Give("secret key", gate.SecretKey), Give("session token", gate.SessionToken)),
            new AmazonS3Config
            {
                ServiceURL = host.Url,
                AuthenticationRegion = Give("region", "us-west-2"),
                ForcePathStyle = true,
                MaxErrorRetry = 0,
            });
        var request = new GetObjectRequest
        {
            BucketName = "bucket",
            Key = Key,
            RequestPayer = wrong == "payer" ? null : RequestPayer.Requester,
        };

        var failure = await Record.ExceptionAsync(async () => (await s3.GetObjectAsync(request)).Dispose());

        Assert.Equal(error, failure is AmazonS3Exception refusal ? refusal.ErrorCode : failure?.ToString());
        Assert.Equal(error is null ? 1 : 0, host.Count(200));
    }

    [Theory]
    [InlineData("earth-search", "3 3 1 0")]
    [InlineData("planetary-computer", "3 3 1")]
    [InlineData("copernicus", "3 3 1")]
    [InlineData("usgs", "3 3 1 0")]
    [InlineData("nasa-hls", "3 3 1 0")]
    [InlineData("dea-australia", "3 3 1")]
    [InlineData("de-africa", "3 3 1")]
    [InlineData("brazil-data-cube", "3 3 1")]
    public async Task A_search_pages_through_the_scenes_of_its_collection_place_and_time(string preset, string pages)
    {
        await using var provider = await MockProvider.StartAsync(preset);
        using var client = new HttpClient();
        var (lon, lat) = provider.Farm;
        var bbox = $"{lon},{lat},{lon + 1},{lat + 1}";
        var search = $"{provider.Api.Url}/search?collections={provider.Collection}&limit=100&bbox={bbox}";
        List<List<string>> found = [];
        for (var url = $"{search}&datetime=2025-03-06T00:00:00Z/2026-01-01T00:00:00Z"; url is not null;)
        {
            var page = await client.GetJsonAsync(url);
            found.Add(page.Ids());
            url = page.Link("next");
        }

        Assert.Equal(pages, string.Join(' ', found.Select(page => page.Count)));
        Assert.Distinct(found.SelectMany(page => page));
        await client.GetAsync($"{search}&datetime=2025-03-06/2026-01-01").JsonAsync(HttpStatusCode.BadRequest);
    }
}
