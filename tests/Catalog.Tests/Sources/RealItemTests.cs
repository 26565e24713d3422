using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Sources;
using Catalog.Infrastructure.Sources.SignIns;
using Catalog.Testing;

namespace Catalog.Tests.Sources;

/// <summary>The providers' real Items under the presets' real places. Addresses are worked out, and never contacted.</summary>
public sealed class RealItemTests
{
    private const string Landsat = @"^https://usgs-landsat\.s3\.us-west-2\.amazonaws\.com/collection02/.*_QA_PIXEL\.TIF$";

    private static readonly SourceAuth Keys = new() { AccessKey = "id", SecretKey = "secret" };
    private static readonly SourceAuth Password = new() { Username = "name", Password = "secret" };
    private static readonly SourceAuth Token = new() { Token = "secret" };

    /// <summary>Some Items were saved from development buckets or an old server. Each such place, and today's.</summary>
    private static readonly (string Old, string New)[] Moves =
    [
        ("s3://deafrica-sentinel-2-l2a-c1-dev/", "s3://deafrica-sentinel-2-l2a-c1/"),
        ("https://dea-public-data-dev.s3-ap-southeast-2.amazonaws.com/", "s3://dea-public-data/"),
        ("https://lpdaac.earthdata.nasa.gov/", "https://data.lpdaac.earthdatacloud.nasa.gov/"),
    ];

    [Theory]
    [InlineData("earth-search", "earth-search/sentinel-2-l2a", "red", @"^https://sentinel-cogs\.s3\.us-west-2\..*/SCL\.tif$")]
    [InlineData("earth-search", "earth-search/sentinel-2-c1-l2a", "red", @"^https://e84-earth-search-sentinel-.*/SCL\.tif$")]
    [InlineData("earth-search", "earth-search/landsat-c2-l2", "red", Landsat)]
    [InlineData("planetary-computer", "planetary-computer/sentinel-2-l2a", "B04", @"^https://sentinel2l2a01\..*_SCL_20m\.tif$")]
    [InlineData("planetary-computer", "planetary-computer/landsat-c2-l2", "red", @"^https://landsateuwest\..*_QA_PIXEL\.TIF$")]
    [InlineData("copernicus", "cdse/sentinel-2-l2a", "B04_10m", @"^https://eodata\.dataspace\.[a-z.]+/eodata/.*_SCL_20m\.jp2$")]
    [InlineData("copernicus-oidc", "cdse/sentinel-2-l2a", "B04_10m", @"^https://zipper\.dataspace\..*_SCL_20m\.jp2\)/\$value$")]
    [InlineData("usgs", "usgs/landsat-c2l2-sr", "red", Landsat)]
    [InlineData("nasa-hls", "nasa-cmr", "B04", @"^https://data\.lpdaac\..*\.Fmask\.tif$")]
    [InlineData("dea-australia", "dea-australia", "nbart_red", @"^https://dea-public-data\.s3\.ap-southeast-2\..*_fmask\.tif$")]
    [InlineData("de-africa", "de-africa", "red", @"^https://deafrica-sentinel-2-l2a-c1\.s3\.af-south-1\..*/SCL\.tif$")]
    public async Task The_mask_is_sought_where_the_provider_keeps_it_and_the_bands_are_found(
        string name, string folder, string red, string address)
    {
        var source = SourceOf(name);
        foreach (var item in ItemsIn(folder))
        {
            var mask = new RemoteMasks(AllowList.Nothing, [source]).Choose(item);
            Assert.NotNull(mask);
            var copies = await Task.WhenAll(mask.Copies.Select(copy => WebAddressAsync(copy.Address, source)));

            // Only Copernicus has a second copy in its places, which is for the other way of signing in.
            Assert.Matches(address, copies[0]);
            Assert.Equal(name == "copernicus" ? 2 : 1, copies.Length);
            var bands = BandLinks.BandsOf(item);
            Assert.Equal((string?)item["assets"]![red]!["href"], (string?)bands[red]);
            Assert.DoesNotContain(mask.Asset.Key, bands);
        }
    }

    [Theory]
    [InlineData("earth-search", "earth-search/sentinel-2-l1c")]
    [InlineData("copernicus", "cdse/sentinel-2-l1c")]
    public void Level_1C_is_said_to_have_no_mask(string name, string folder) => Assert.All(ItemsIn(folder), item =>
    {
        Assert.Null(new RemoteMasks(AllowList.Nothing, [SourceOf(name)]).Choose(item));
        Assert.Contains("no asset that is known as a cloud mask", SourceOf(name).WhyNoMaskIn(item));
    });

    [Fact]
    public void Copernicuss_bucket_is_allowed_only_with_its_endpoint_since_at_Amazon_that_name_is_a_strangers()
    {
        Assert.Contains("s3://eodata", SourceOf("copernicus").Allow);
        Assert.DoesNotContain("s3://eodata", SourceOf("copernicus-oidc").Allow);
    }

    private static Source SourceOf(string name)
    {
        var request = name switch
        {
            "copernicus-oidc" => new SourceRequest("copernicus", Auth: Password),
            "copernicus" or "usgs" => new SourceRequest(name, Auth: Keys),
            "nasa-hls" => new SourceRequest(name, Auth: Token),
            _ => new SourceRequest(name),
        };
        return request.ToSource(name);
    }

    private static List<JsonObject> ItemsIn(string folder)
    {
        var items = Directory.GetFiles(SharedData.PathOf($"samples/providers/{folder}"), "*.json", SearchOption.AllDirectories)
            .Select(path => Moves.Aggregate(
                File.ReadAllText(path), (text, move) => text.Replace(move.Old, move.New, StringComparison.Ordinal)))
            .Select(text => JsonNode.Parse(text)!)
            .Select(json => (json["features"]?[0] ?? json).AsObject())
            .ToList();
        Assert.NotEmpty(items);
        return items;
    }

    private static async Task<string> WebAddressAsync(Uri address, Source source)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        if (address.Scheme == "s3")
        {
            Assert.Equal("s3", source.Auth.Type);

            // Signing for S3 asks nobody, so it is given no client to ask with.
            await new S3SignIn(source.Auth, new(), TimeProvider.System).PrepareAsync(request, null!, default);
        }

        return request.RequestUri!.AbsoluteUri;
    }
}
