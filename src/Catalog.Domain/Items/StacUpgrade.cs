using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>
/// Brings Items from before STAC 1.0, which USGS and others still ship, up to it. Later Items pass as they are.
/// Every Item meets it in <see cref="StacItem"/>; code that adds properties to an Item calls it first.
/// </summary>
internal static class StacUpgrade
{
    public const string Version = "1.0.0";

    private const string Instrument = "eo:instrument";

    public static bool IsNeeded(JsonElement item)
    {
        var version = item.StringAt("stac_version");
        if (version is not null && (!version.StartsWith("1.", StringComparison.Ordinal) || version.Contains('-')))
        {
            return true;
        }

        if (!item.TryGetProperty("properties"u8, out var properties) || properties.ValueKind != JsonValueKind.Object)
        {
            return false;
        }

        // Items stated no version before STAC 0.8, and people leave it out today, so the content tells.
        if (version is null)
        {
            return ExtensionsOf(item).Any(IsOldName) || OldBands.AreIndexedIn(item)
                || properties.EnumerateObject().Any(property => OldFields.IsOld(property.Name));
        }

        // Release 1.0.0 left these in Items that it marked as upgraded, and its exports have them. The eo schema that it had
        // them declare forbids both.
        var isHalfUpgraded = properties.TryGetProperty(Instrument, out _)
            || (properties.TryGetProperty(OldBands.Name, out _) && OldBands.AreIndexedIn(item));
        return isHalfUpgraded && version == Version && ExtensionsOf(item).Contains(ExtensionRules.Eo.Url);
    }

    public static void Apply(JsonObject item)
    {
        if (item["properties"] is not JsonObject properties || !IsNeeded(JsonSerializer.SerializeToElement(item)))
        {
            return;
        }

        item["stac_version"] = Version;
        if (properties.StringAt("datetime") is { } time)
        {
            properties["datetime"] = Instants.Format(Instants.Parse(time, "properties.datetime"));
        }

        Convert(item, properties);
    }

    /// <summary>
    /// Finishes the upgrade of a stored Item that release 1.0.0 marked as STAC 1.0.0 with an <c>eo:instrument</c> or with bands
    /// as indexes. Nothing else tells such an Item from one that its sender wrote as STAC 1.0.0, which must stay as it was sent
    /// even where a schema would object. It refuses nothing, and does nothing the second time.
    /// </summary>
    /// <returns>Whether the Item was changed.</returns>
    public static bool Repair(JsonObject item)
    {
        if (item["properties"] is not JsonObject properties || item.StringAt("stac_version") != Version
            || ExtensionRules.Eo.HasOtherVersionIn(item))
        {
            return false;
        }

        var isDue = properties.ContainsKey(Instrument) || AssetsOf(item).Any(OldBands.AreIndexedIn);
        if (isDue)
        {
            Convert(item, properties);
        }

        return isDue;
    }

    private static void Convert(JsonObject item, JsonObject properties)
    {
        var assets = AssetsOf(item);
        List<JsonObject> owners = [properties, .. assets];
        (item["stac_extensions"] as JsonArray)?.RemoveAll(name => IsOldName(name.AsString() ?? ""));

        owners.ForEach(OldFields.Rename);
        foreach (var target in assets.Concat(item.ArrayAt("links").OfType<JsonObject>()))
        {
            OldFiles.Convert(target);
        }

        OldBands.Convert(properties, assets);
        owners.ForEach(CommonFields.Conform);
        foreach (var extension in ExtensionRules.All)
        {
            extension.Conform(item, owners);
        }

        StacExtensions.DeclareFor(
            item, properties.Select(property => property.Key).Where(name => name.StartsWith("grid:", StringComparison.Ordinal)));
    }

    private static List<JsonObject> AssetsOf(JsonObject item) =>
        [.. (item["assets"] as JsonObject ?? []).Select(asset => asset.Value).OfType<JsonObject>()];

    private static IEnumerable<string> ExtensionsOf(JsonElement item) =>
        item.TryGetProperty("stac_extensions"u8, out var extensions) && extensions.ValueKind == JsonValueKind.Array
            ? extensions.EnumerateArray().Select(name => name.ToString())
            : [];

    /// <summary>Extensions were once part of the specification, and named by a word or by an address within it.</summary>
    private static bool IsOldName(string extension) =>
        !extension.Contains(':')
        || (extension.Contains("://schemas.stacspec.org/", StringComparison.Ordinal)
            && extension.Contains("/extensions/", StringComparison.Ordinal));
}
