using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>
/// How a provider names a collection's scenes and files. In the patterns, {0} is the time of the pass, {1} a Sentinel-2 tile,
/// {2} a path and row, {3} the version, {4} the time of processing, {5} a UUID and {6} the year and its day. In a file's path,
/// * is the asset's own part.
/// </summary>
/// <param name="Host">Serves the masks. No other asset has a file.</param>
/// <param name="Assets">Each as <c>key=part</c>: the red band, any that could be taken for the mask, and last the mask.</param>
internal sealed record MockCollection(
    string Id, MockMask Mask, FileHost Host, string SceneId, string Path, params string[] Assets)
{
    public string? Platform { get; init; }

    /// <summary>The grid's CRS, if it is not UTM.</summary>
    public string? Wkt { get; init; }

    /// <summary>For composites, the days that each spans.</summary>
    public int Days { get; init; }

    /// <summary>What the red band's asset says of itself, as a JSON object.</summary>
    public string Red { get; init; } = """{"eo:bands": [{"name": "red", "common_name": "red"}]}""";

    /// <summary>Amends the assets, given one's key and path. Until then its href is the host's URL and that path.</summary>
    public Action<JsonObject, string, string>? Link { get; init; }

    public string RedKey => Assets[0].Split('=')[0];

    public string MaskKey => Assets[^1].Split('=')[0];

    /// <summary>Puts the pass's mask on the host, and returns its Item.</summary>
    /// <param name="place">Tells farms apart in the names.</param>
    public JsonObject Publish(MockPass pass, MockFarm farm, int place)
    {
        var time = Days > 0 ? pass.Time.Date : pass.Time;
        var tile = $"33T{(char)('W' - (place / 9))}{(char)('M' + (place % 9))}";
        var uuid = new Guid(SHA256.HashData(Encoding.UTF8.GetBytes($"{Id} {time:s} {place} {pass.Version}")).AsSpan(0, 16));
        var day = $"{time.Year}{time.DayOfYear:000}";
        object[] parts = [time, tile, 190028 + place, pass.Version, time.AddDays(pass.Version + 1), uuid, day];
        string Name(string pattern) => string.Format(CultureInfo.InvariantCulture, pattern, parts);

        var grid = Mask.GridOver(farm, Wkt);
        var assets = new JsonObject();
        foreach (var asset in Assets.Select(asset => asset.Split('=')))
        {
            var (key, path) = (asset[0], Name(Path.Replace("*", asset[^1], StringComparison.Ordinal)));
            var jpeg2000 = path.Contains(".jp2", StringComparison.Ordinal);
            assets[key] = JsonNode.Parse(key == RedKey ? Red : "{}");
            assets[key]!["href"] = $"{Host.Url}/{path}";
            assets[key]!["type"] = jpeg2000 ? "image/jp2" : "image/tiff; application=geotiff; profile=cloud-optimized";
            assets[key]!["roles"] = new JsonArray(key is "cloud" or "qa_pixel" or "cloud_qa" ? "cloud" : "data");
            Link?.Invoke(assets, key, path);
            if (key == MaskKey)
            {
                Host.Content[path] = Mask.Draw(pass, grid, jpeg2000);
            }
        }

        (int X, int Y)[] corners = [(0, 0), (0, grid.Height), (grid.Width, grid.Height), (grid.Width, 0), (0, 0)];
        var ring = corners.Select(corner => grid.Transform!.Value.ToWorld(corner.X, corner.Y))
            .Select(point => Projection.For(grid.Wkt!).ToLonLat(point.X, point.Y))
            .ToList();
        return JsonSerializer.SerializeToNode(new
        {
            type = "Feature",
            stac_version = "1.0.0",
            id = Name(SceneId),
            collection = Id,
            bbox = new[] { ring.Min(at => at.Lon), ring.Min(at => at.Lat), ring.Max(at => at.Lon), ring.Max(at => at.Lat) },
            geometry = new { type = "Polygon", coordinates = new[] { ring.Select(at => new[] { at.Lon, at.Lat }) } },
            properties = PropertiesAt(time),
            assets,
        })!.AsObject();
    }

    private JsonObject PropertiesAt(DateTime time)
    {
        // The provider's own cloud cover is the same for every scene, so it cannot stand in for measuring the mask.
        var properties = new JsonObject { ["datetime"] = $"{time:s}.000000Z", ["eo:cloud_cover"] = 50 };
        properties["updated"] = $"{DateTime.UtcNow:O}";
        if (Platform is not null)
        {
            properties["platform"] = Platform;
        }

        if (Days > 0)
        {
            properties["start_datetime"] = $"{time:s}.000000Z";
            properties["end_datetime"] = $"{time.AddDays(Days - 1):s}.000000Z";
        }

        return properties;
    }
}
