using System.Text.Json.Nodes;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>Each provider's hosts, names and failures, after its server's source, its documentation and its Items.</summary>
internal sealed partial class MockProvider
{
    private const string LandsatId = "LC09_L2SP_{2}_{0:yyyyMMdd}_02_T1";
    private const string LandsatProduct = "LC09_L2SP_{2}_{0:yyyyMMdd}_{4:yyyyMMdd}_02_T1";
    private const string LandsatPath = $"level-2/standard/oli-tirs/{{0:yyyy}}/{LandsatProduct}/{LandsatProduct}_*.TIF";
    private const string SafeName = "S2B_MSIL2A_{0:yyyyMMddTHHmmss}_N0511_R122_T{1}_{4:yyyyMMddTHHmmss}";
    private const string SafeFile = "T{1}_{0:yyyyMMddTHHmmss}_*";
    private const string CogId = "S2B_{1}_{0:yyyyMMdd}_{3}_L2A";
    private const string Collection1Id = "S2B_T{1}_{0:yyyyMMddTHHmmss}_L2A";

    private const string BrazilAlbers = """
        PROJCS["unknown",GEOGCS["unknown",DATUM["unknown",SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0],
        UNIT["degree",0.0174532925199433]],PROJECTION["Albers_Conic_Equal_Area"],PARAMETER["latitude_of_center",-12],
        PARAMETER["longitude_of_center",-54],PARAMETER["standard_parallel_1",-2],PARAMETER["standard_parallel_2",-22],
        PARAMETER["false_easting",5000000],PARAMETER["false_northing",10000000],UNIT["metre",1]]
        """;

    private static readonly string[] LandsatAssets = ["red=SR_B4", "qa_radsat=QA_RADSAT", "qa_pixel=QA_PIXEL"];
    private static readonly Reply SlowDown = Reply.Xml(503, "SlowDown", "Please reduce your request rate.");

    private Task SetUpAsync(string name) => name switch
    {
        "earth-search" => EarthSearchAsync(),
        "planetary-computer" => PlanetaryComputerAsync(),
        "copernicus" => CopernicusAsync(oidc: false),
        "copernicus-oidc" => CopernicusAsync(oidc: true),
        "usgs" => UsgsAsync(),
        "nasa-hls" => NasaAsync(),
        "dea-australia" => AustraliaAsync(),
        "de-africa" => AfricaAsync(),
        "brazil-data-cube" => BrazilAsync(),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, "There is no such mock."),
    };

    /// <summary>Sentinel-2 is open, over HTTPS. Landsat is in USGS's bucket, where the requester pays.</summary>
    private async Task EarthSearchAsync()
    {
        Api = new(await NewOriginAsync(), "/v1", StacDialect.StacServer);
        var cogs = new FileHost(await NewOriginAsync(), "", new S3Gate("us-west-2") { IsPublic = true }.Check);
        var gate = new S3Gate("us-west-2") { RequesterPays = true };
        var landsat = new FileHost(await NewOriginAsync(), "", gate.Check);
        string[] withCloud = ["red=B04", "cloud=CLD_20m", "scl=SCL"];
        Collections.AddRange(
            new("sentinel-2-l2a", MockMask.Scl, cogs, CogId, $"sentinel-s2-l2a-cogs/{CogId}/*.tif", "red=B04", "scl=SCL")
            {
                Platform = "sentinel-2b",
                Link = (assets, key, _) => assets[$"{key}-jp2"] = Href($"s3://sentinel-s2-l2a/{key.ToUpperInvariant()}.jp2"),
            },
            new("landsat-c2-l2", MockMask.QaPixel, landsat, LandsatId, $"usgs-landsat/collection02/{LandsatPath}", LandsatAssets)
            {
                Platform = "landsat-9",
                Link = (assets, key, path) =>
                {
                    InBucket(assets, key, path);
                    assets[key]!["storage:requester_pays"] = true;
                },
            },
            new("sentinel-2-c1-l2a", MockMask.Scl, cogs, Collection1Id, $"sentinel-2-c1-l2a/{Collection1Id}/*.tif", withCloud)
            {
                Platform = "sentinel-2b",
            });
        Describe("earth-search", [cogs.Url, "s3://usgs-landsat"], Keys(gate, landsat));
        Misbehave = () =>
        {
            Api.FailNext(StacHost.GatewayError);
            cogs.FailNext(SlowDown);
            landsat.FailNext(SlowDown);
        };
    }

    private async Task PlanetaryComputerAsync()
    {
        var (origin, gate) = (await NewOriginAsync(), new SasGate(Tokens));
        Api = new(origin, "/api/stac/v1", StacDialect.Pgstac);
        Login = new(origin, "/api/sas/v1/token", gate.Issue);
        var blobs = new FileHost(await NewOriginAsync(), "", gate.Check);
        var safe = $"sentinel2-l2/{SafeName}.SAFE/GRANULE/L2A/IMG_DATA/{SafeFile}.tif";
        Collections.AddRange(
            new("sentinel-2-l2a", MockMask.Scl, blobs, SafeName, safe, "B04=B04_10m", "SCL=SCL_20m") { Platform = "Sentinel-2B" },
            new("landsat-c2-l2", MockMask.QaPixel, blobs, LandsatId, $"landsat-c2/{LandsatPath}", LandsatAssets)
            {
                Platform = "landsat-9",
            });
        Describe("planetary-computer", [blobs.Url], new { token_url = $"{Login.Url}/{{account}}/{{container}}" });
        Misbehave = () =>
        {
            Api.FailNext(Reply.Html(504, "The request exceeded the maximum allowed time"));
            Login.FailNext(SasGate.TooMany(1), seconds: 1);
            blobs.FailNext(Reply.Xml(503, "ServerBusy", "Egress is over the account limit."));
            Tokens.RevokeAfter = 2;
        };
    }

    /// <summary>Each asset is on S3, with an alternate for signing in by password. Only the chosen way has the files.</summary>
    private async Task CopernicusAsync(bool oidc)
    {
        Api = new(await NewOriginAsync(), "/v1", StacDialect.Pgstac) { MaxPerSecond = 5 };
        Oidc = new(Tokens);
        Login = new(await NewOriginAsync(), "/auth/realms/CDSE/protocol/openid-connect/token", Oidc.Issue);
        var gate = new S3Gate("default");
        var s3 = new FileHost(await NewOriginAsync(), "", gate.Check) { MaxAtOnce = 4 };
        var zipper = new FileHost(await NewOriginAsync(), "", Oidc.Check) { MaxAtOnce = 4 };
        var path = oidc
            ? $"odata/v1/Products({{5}})/Nodes({SafeName}.SAFE)/Nodes(IMG_DATA)/Nodes({SafeFile}.jp2)/$value"
            : $"eodata/Sentinel-2/MSI/L2A/{SafeName}.SAFE/IMG_DATA/{SafeFile}.jp2";
        Collections.Add(new("sentinel-2-l2a", MockMask.Scl, oidc ? zipper : s3, SafeName, path, "B04_10m", "SCL_60m", "SCL_20m")
        {
            Platform = "sentinel-2b",
            Red = """{"bands": [{"name": "B04", "eo:common_name": "red"}]}""",
            Link = (assets, key, file) =>
            {
                var name = file.Split('/', '(', ')').Single(part => part.EndsWith(".jp2", StringComparison.Ordinal));
                InBucket(assets, key, oidc ? $"eodata/Sentinel-2/MSI/L2A/{name}" : file);
                var https = oidc ? file : $"odata/v1/Products(0)/Nodes({name})/$value";
                assets[key]!["alternate"] = new JsonObject { ["https"] = Href($"{zipper.Url}/{https}") };
            },
        });
        var (username, password) = (OidcGate.Username, Oidc.Password);
        var byPassword = new { type = "oidc", token_url = Login.Url, client_id = "cdse-public", username, password };

        // A password has no endpoint to go with it, so allowing the bucket would lead to Amazon.
        Describe("copernicus", oidc ? [zipper.Url] : ["s3://eodata", zipper.Url], oidc ? byPassword : Keys(gate, s3));
        Misbehave = () =>
        {
            Api.FailNext(Reply.TooMany(2), seconds: 2);
            Tokens.RevokeAfter = 2;
        };
    }

    /// <summary>An asset's own href, on the API's origin, leads to a login page. The keys are temporary ones.</summary>
    private async Task UsgsAsync()
    {
        var origin = await NewOriginAsync();
        Api = new(origin, "/stac-server", StacDialect.StacServer);
        Login = new(await NewOriginAsync(), "/login", _ => Reply.Html(200, "EROS Registration System"));
        var data = new RouteHost(origin, "/data", _ => Reply.Redirect(302, Login.Url));
        var gate = new S3Gate("us-west-2") { RequesterPays = true, SessionToken = Tokens.NewSecret() };
        var s3 = new FileHost(await NewOriginAsync(), "", gate.Check);
        var path = $"usgs-landsat/collection02/{LandsatPath}";
        string[] withCloud = ["red=SR_B4", "cloud_qa=SR_CLOUD_QA", "qa_pixel=QA_PIXEL"];
        Collections.Add(
            new("landsat-c2l2-sr", MockMask.QaPixel, s3, $"{LandsatProduct}_SR", path, withCloud)
            {
                Platform = "LANDSAT_9",
                Link = (assets, key, file) =>
                {
                    assets[key]!["href"] = data.Url + file["usgs-landsat".Length..];
                    assets[key]!["alternate"] = new JsonObject { ["s3"] = Href($"s3://{file}") };
                    assets[key]!["alternate"]!["s3"]!["storage:requester_pays"] = true;
                },
            });
        Describe("usgs", ["s3://usgs-landsat"], Keys(gate, s3));
        Misbehave = () => Api.FailNext(StacHost.GatewayError);
    }

    /// <summary>Items name no platform, and assets no type or band.</summary>
    private async Task NasaAsync()
    {
        Api = new(await NewOriginAsync(), "/stac/LPCLOUD", StacDialect.Cmr);
        Login = new(await NewOriginAsync(), "/oauth/authorize", _ => Reply.Html(200, "Earthdata Login"));
        var signed = await NewOriginAsync();
        var gate = new EarthdataGate(Tokens, Login.Url, signed.Url);
        var files = new FileHost(signed, "", gate.Check);
        var egress = Egress = new(await NewOriginAsync(), "", gate.Redirect);
        foreach (var sensor in new[] { "S30", "L30" })
        {
            var id = $"HLS.{sensor}.T{{1}}.{{6}}T{{0:HHmmss}}.v2.0";
            var path = $"lp-prod-protected/HLS{sensor}.020/{id}/{id}.*.tif";
            Collections.Add(new($"HLS{sensor}_2.0", MockMask.HlsFmask, files, id, path, "B04", "Fmask")
            {
                Link = (assets, key, file) =>
                {
                    assets[key] = Href($"{egress.Url}/{file}");
                    assets[$"s3_{key}"] = Href($"s3://{file}");
                },
            });
        }

        Describe("nasa-hls", [egress.Url, files.Url], new { token = gate.Token });
        Misbehave = () => Api.FailNext(Reply.Json(503, new { errors = new[] { "Oops! A problem occurred upstream." } }));
    }

    private async Task AustraliaAsync()
    {
        Farm = new(147.3, -35.1);
        var s3 = await ExplorerAsync("dea-australia", "ap-southeast-2", "s3://dea-public-data");
        foreach (var (product, platform) in new[] { ("s2bm", "sentinel-2b"), ("ls9c", "landsat-9") })
        {
            var file = $"ga_{product}_oa_3-2-1_{{1}}_{{0:yyyy-MM-dd}}_final_*.tif";
            var path = $"dea-public-data/baseline/ga_{product}_ard_3/{{4:yyyyMMdd}}/{file}";
            string[] assets = ["nbart_red=band04", "oa_s2cloudless_mask=s2cloudless-mask", "oa_fmask=fmask"];
            Collections.Add(new($"ga_{product}_ard_3", MockMask.Fmask, s3, "{5}", path, assets)
            {
                Platform = platform,
                Red = """{"eo:bands": [{"name": "nbart_red"}]}""",
                Link = InBucket,
            });
        }
    }

    private async Task AfricaAsync()
    {
        Farm = new(35.3, 0.5);
        var s3 = await ExplorerAsync("de-africa", "af-south-1", "s3://deafrica-sentinel-2", "s3://deafrica-landsat");
        Collections.AddRange(
            new("s2_l2a", MockMask.Scl, s3, "{5}", $"deafrica-sentinel-2/sentinel-s2-l2a-cogs/{CogId}/*.tif", "B04", "SCL")
            {
                Platform = "sentinel-2b",
                Red = """{"eo:bands": [{"name": "B04"}]}""",
                Link = InBucket,
            },
            new("ls9_sr", MockMask.QaPixel, s3, "{5}", $"deafrica-landsat/collection02/{LandsatPath}", "SR_B4", "QA_PIXEL")
            {
                Platform = "landsat-9",
                Red = """{"eo:bands": [{"name": "SR_B4"}]}""",
                Link = InBucket,
            });
    }

    private async Task<FileHost> ExplorerAsync(string preset, string region, params string[] buckets)
    {
        Api = new(await NewOriginAsync(), "/stac", StacDialect.Explorer);
        var s3 = new FileHost(await NewOriginAsync(), "", new S3Gate(region) { IsPublic = true }.Check);
        Describe(preset, buckets, new { endpoint = s3.Url });
        Misbehave = () => s3.FailNext(SlowDown);
        return s3;
    }

    /// <summary>Composites on a grid with no EPSG code. Here the files need the token, as they once did.</summary>
    private async Task BrazilAsync()
    {
        Farm = new(-55.7, -12.5);
        var (origin, token) = (await NewOriginAsync(), $"{Tokens.SecretMark}{Guid.NewGuid():N}");
        Api = new(origin, "/bdc/stac/v1", StacDialect.BrazilDataCube) { AccessToken = token };
        var files = new FileHost(
            origin, "/bdc/data", request => request.Query["access_token"] == token ? null : Reply.Html(403, "403 Forbidden"));
        MockCollection Cube(string id, MockMask mask, string name, params string[] assets)
        {
            var scene = $"{name}_{{2}}_{{0:yyyyMMdd}}";
            return new(id, mask, files, scene, $"{name}/{scene}_*.tif", assets) { Wkt = BrazilAlbers, Days = 16 };
        }

        Collections.AddRange(
            Cube("S2-16D-2", MockMask.Scl, "S2-16D_V2", "B04", "CLEAROB", "SCL"),
            Cube("LANDSAT-16D-1", MockMask.QaPixel, "LANDSAT-16D_V1", "red", "CLEAROB", "qa_pixel"),
            Cube("CBERS4-WFI-16D-2", MockMask.Cmask, "CB4-16D_V2", "BAND15", "CLEAROB", "CMASK"));
        Describe("brazil-data-cube", [files.Url], new { });
        Source["url"] = $"{Api.Url}?access_token={token}";
        Misbehave = () => Api.FailNext(Reply.Json(500, new { code = 500, description = "The server encountered an error." }));
    }

    private static JsonObject Href(string href) => new() { ["href"] = href };

    private static void InBucket(JsonObject assets, string key, string path) => assets[key]!["href"] = $"s3://{path}";

    /// <summary>The region, and who pays, are left for the preset to know.</summary>
    private static Dictionary<string, string> Keys(S3Gate gate, FileHost host)
    {
        Dictionary<string, string> auth = new()
        {
            ["type"] = "s3",
            ["endpoint"] = host.Url,
            ["access_key"] = gate.AccessKey,
            ["secret_key"] = gate.SecretKey,
        };
        if (gate.SessionToken is not null)
        {
            auth["session_token"] = gate.SessionToken;
        }

        return auth;
    }
}
