namespace Catalog.Infrastructure.Sources;

/// <summary>A public catalog, as far as it is the same for everyone.</summary>
/// <param name="Auths">Its ways of signing in, less their secrets. The first is the default.</param>
/// <param name="Collections">The main ones that have a cloud mask. Any other can be followed too.</param>
internal sealed record Preset(
    string Name, string Title, string Url, string[] Allow, SourceAuth[] Auths, PresetCollection[] Collections)
{
    public PresetLogin? Login { get; init; }

    public int? MaxConnections { get; init; }

    public string? MaskAsset { get; init; }

    public string? MaskFormat { get; init; }

    /// <summary>Without the provider's own endpoint, its bucket's name would lead to a stranger's bucket at Amazon.</summary>
    public string[] PlacesFor(SourceAuth auth) => auth.Endpoint is null && Array.Exists(Auths, way => way.Endpoint is not null)
        ? Array.FindAll(Allow, place => !place.StartsWith("s3://", StringComparison.Ordinal))
        : Allow;

    /// <summary>Where to get a login and how to give it; null when none is ever needed.</summary>
    public string? LoginAdvice(string source) => Login is null
        ? null
        : $"{Login.Help} Give it with `catalog sources add {source}{(source == Name ? "" : $" --preset {Name}")}`, "
            + $"or as {string.Join(" and ", Login.Members.Select(member => $"auth.{member}"))} in PUT /sources/{source}.";

    /// <param name="collection">Null to ask whether every collection does.</param>
    public bool NeedsLogin(string? collection) => Array.Find(Collections, known => known.Id == collection)?.NeedsLogin
        ?? Array.TrueForAll(Collections, known => known.NeedsLogin);
}

internal sealed record PresetCollection(string Id, string Title, bool NeedsLogin = false);

/// <param name="Help">Where to get it.</param>
/// <param name="Members">The members of <c>auth</c> that make up the login.</param>
internal sealed record PresetLogin(string Help, string AuthType, string[] Members, bool CostsMoney = false);

internal static class Presets
{
    private static readonly SourceAuth LandsatBucket = new() { Type = "s3", Region = "us-west-2", RequesterPays = true };

    private static readonly PresetLogin AwsKey = new(
        "These Landsat masks lie in a requester-pays bucket, so reading them costs money and needs an access key of your own "
            + "AWS account, from https://console.aws.amazon.com/iam. planetary-computer/landsat-c2-l2 has them for nothing.",
        "s3",
        ["access_key", "secret_key"],
        CostsMoney: true);

    public static IReadOnlyList<Preset> All { get; } =
    [
        new(
            "earth-search", "Earth Search", "https://earth-search.aws.element84.com/v1",
            [
                "https://sentinel-cogs.s3.us-west-2.amazonaws.com",
                "https://e84-earth-search-sentinel-data.s3.us-west-2.amazonaws.com",
                "s3://usgs-landsat",
            ],
            [LandsatBucket],
            [
                new("sentinel-2-l2a", "Sentinel-2"),
                new("sentinel-2-c1-l2a", "Sentinel-2, Collection 1"),
                new("landsat-c2-l2", "Landsat", NeedsLogin: true),
            ])
        {
            Login = AwsKey,
        },
        new(
            "planetary-computer", "Microsoft Planetary Computer", "https://planetarycomputer.microsoft.com/api/stac/v1",
            [
                "https://sentinel2l2a01.blob.core.windows.net",
                "https://landsateuwest.blob.core.windows.net",
                "https://hls2euwest.blob.core.windows.net",
            ],
            [new() { Type = "sas", TokenUrl = "https://planetarycomputer.microsoft.com/api/sas/v1/token/{account}/{container}" }],
            [
                new("sentinel-2-l2a", "Sentinel-2"),
                new("landsat-c2-l2", "Landsat"),
                new("hls2-s30", "HLS, Sentinel-2"),
                new("hls2-l30", "HLS, Landsat"),
            ]),
        new(
            "copernicus", "Copernicus Data Space", "https://stac.dataspace.copernicus.eu/v1",
            ["s3://eodata", "https://zipper.dataspace.copernicus.eu", "https://download.dataspace.copernicus.eu"],
            [
                new()
                {
                    Type = "oidc",
                    TokenUrl = "https://identity.dataspace.copernicus.eu/auth/realms/CDSE/protocol/openid-connect/token",
                    ClientId = "cdse-public",
                },
                new() { Type = "s3", Endpoint = "https://eodata.dataspace.copernicus.eu", Region = "default" },
            ],
            [new("sentinel-2-l2a", "Sentinel-2", NeedsLogin: true)])
        {
            Login = new(
                "Copernicus needs a free account, from https://dataspace.copernicus.eu, or that account's S3 keys.",
                "oidc",
                ["username", "password"]),
            MaxConnections = 4,
        },
        new(
            "usgs", "USGS LandsatLook", "https://landsatlook.usgs.gov/stac-server",
            ["s3://usgs-landsat"],
            [LandsatBucket],
            [new("landsat-c2l2-sr", "Landsat", NeedsLogin: true)])
        {
            Login = AwsKey,
        },
        new(
            "nasa-hls", "NASA Harmonized Landsat and Sentinel-2", "https://cmr.earthdata.nasa.gov/stac/LPCLOUD",
            [
                "https://data.lpdaac.earthdatacloud.nasa.gov",
                "https://d1nklfio7vscoe.cloudfront.net",
                "https://lp-prod-protected.s3.us-west-2.amazonaws.com",
            ],
            [new() { Type = "bearer" }],
            [new("HLSS30_2.0", "HLS, Sentinel-2", NeedsLogin: true), new("HLSL30_2.0", "HLS, Landsat", NeedsLogin: true)])
        {
            Login = new(
                "NASA needs a free Earthdata Login token, from Generate Token at https://urs.earthdata.nasa.gov. "
                    + "It lasts 60 days.",
                "bearer",
                ["token"]),
            MaskAsset = "Fmask",
            MaskFormat = "hls-fmask",
        },
        new(
            "dea-australia", "Digital Earth Australia", "https://explorer.dea.ga.gov.au/stac",
            ["s3://dea-public-data", "https://data.dea.ga.gov.au", "https://dea-public-data.s3.ap-southeast-2.amazonaws.com"],
            [new() { Type = "s3", Region = "ap-southeast-2" }],
            [
                new("ga_s2am_ard_3", "Sentinel-2A"),
                new("ga_s2bm_ard_3", "Sentinel-2B"),
                new("ga_s2cm_ard_3", "Sentinel-2C"),
                new("ga_ls8c_ard_3", "Landsat 8"),
                new("ga_ls9c_ard_3", "Landsat 9"),
            ])
        {
            MaskAsset = "oa_fmask",
            MaskFormat = "fmask",
        },
        new(
            "de-africa", "Digital Earth Africa", "https://explorer.digitalearth.africa/stac",
            ["s3://deafrica-sentinel-2", "s3://deafrica-sentinel-2-l2a-c1", "s3://deafrica-landsat"],
            [new() { Type = "s3", Region = "af-south-1" }],
            [
                new("s2_l2a", "Sentinel-2"),
                new("s2_l2a_c1", "Sentinel-2, Collection 1"),
                new("ls8_sr", "Landsat 8"),
                new("ls9_sr", "Landsat 9"),
            ]),
        new(
            "brazil-data-cube", "Brazil Data Cube", "https://data.inpe.br/bdc/stac/v1",
            ["https://data.inpe.br/bdc/data"],
            [new() { Type = "none" }],
            [
                new("S2-16D-2", "Sentinel-2, 16-day composites"),
                new("LANDSAT-16D-1", "Landsat, 16-day composites"),
                new("CBERS4-WFI-16D-2", "CBERS-4, 16-day composites"),
            ])
        {
            // Naming the clear value has the other numbering of CMASK refused.
            MaskAsset = "CMASK",
            MaskFormat = "cloud=255,clear=127,fill=0",
        },
    ];

    public static string Names => string.Join(", ", All.Select(preset => preset.Name));

    public static Preset? Named(string? name) => All.FirstOrDefault(preset => preset.Name == name);
}
