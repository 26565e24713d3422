using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Fields;

/// <summary>Finds where the providers of some scenes keep their bands.</summary>
internal sealed partial class BandLinks(CatalogDb db)
{
    private const int MaxScenes = 5_000;

    /// <returns>For each scene, the href of each band under its asset's key.</returns>
    public async Task<Dictionary<long, JsonObject>> ReadAsync(HashSet<long> keys, CancellationToken cancellation)
    {
        if (keys.Count > MaxScenes)
        {
            throw new InputException("bands", $"Bands are listed for at most {MaxScenes:N0} scenes. Narrow the datetime.");
        }

        var items = db.Scenes.Where(scene => keys.Contains(scene.Key)).Select(scene => new { scene.Key, scene.Source });
        Dictionary<long, JsonObject> bands = [];
        await foreach (var item in items.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            bands[item.Key] = item.Source is null ? [] : BandsOf(JsonNode.Parse(item.Source)!.AsObject());
        }

        return bands;
    }

    internal static JsonObject BandsOf(JsonObject item)
    {
        var masks = MaskAssets.All(item).Select(mask => mask.Key).ToHashSet();
        var bands =
            from asset in item["assets"]!.AsObject()
            let href = asset.Value.StringAt("href")
            where href is not null && !masks.Contains(asset.Key) && IsBand(asset.Key, asset.Value)
            select KeyValuePair.Create(asset.Key, (JsonNode?)href);
        return new JsonObject(bands);
    }

    /// <summary>HLS describes none of its assets, and Digital Earth Australia describes angles as bands.</summary>
    private static bool IsBand(string key, JsonNode? asset) => BandKey().IsMatch(key)
        || asset.ArrayAt("eo:bands").Concat(asset.ArrayAt("bands"))
            .Any(band => (band.Member("common_name") ?? band.Member("eo:common_name")) is not null);

    [GeneratedRegex(
        "^((sr_|st_)?b(and)?[0-9]|nbart?_|coastal|blue|green|red(?!uced)|nir|swir|lwir|cirrus|pan$)", RegexOptions.IgnoreCase)]
    private static partial Regex BandKey();
}
