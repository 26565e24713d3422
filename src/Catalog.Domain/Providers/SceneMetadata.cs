using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>Turns the metadata files of one scene into a STAC Item.</summary>
internal static class SceneMetadata
{
    private const string KnownFormats =
        "a STAC Item, a Landsat MTL, Sentinel-2 MTD or tileInfo.json, an HLS cmr.xml, Planet metadata, or DIMAP";

    /// <summary>Each gives null for a document that is not its provider's.</summary>
    private static readonly Func<MetadataNode, SceneFacts?>[] Readers =
    [
        LandsatMetadata.Read,
        Sentinel2Metadata.ReadProduct,
        Sentinel2Metadata.ReadTile,
        Sentinel2Metadata.ReadTileInfo,
        HlsMetadata.Read,
        PlanetMetadata.ReadXml,
        PlanetMetadata.ReadJson,
        DimapMetadata.Read,
    ];

    /// <summary>
    /// A STAC Item among the files is kept, and provider files add what it lacks. Provider files alone give an Item with no
    /// assets or links, whose id and geometry are null where they do not tell them.
    /// </summary>
    /// <param name="hasMask">
    /// Leaves out a footprint that is only the raster's corners: the mask's valid pixels give a true one.
    /// </param>
    public static JsonObject Read(IReadOnlyList<MetadataFile> files, bool hasMask = false) =>
        Read(files, hasMask, file => throw new InputException(file.Name, $"{file.Name} is not {KnownFormats}."))
        ?? throw new InputException("metadata", $"There is no metadata file. Send {KnownFormats}.");

    /// <summary>The same for files found in a folder, where some may be of no known format. Null when all are.</summary>
    public static JsonObject? Read(IReadOnlyList<MetadataFile> files, bool hasMask, Action<MetadataFile> onUnknown)
    {
        JsonObject? item = null;
        var facts = new List<SceneFacts>();
        foreach (var file in files)
        {
            var text = MetadataDocuments.Decode(file);
            var json = JsonIn(text, file.Name);
            if (ItemIn(json, file.Name) is { } found)
            {
                item ??= found;
            }
            else if (FactsIn(text, json, file.Name) is { } stated)
            {
                facts.Add(stated);
            }
            else
            {
                onUnknown(file);
            }
        }

        var provided = facts.Count > 0 ? ProviderItem.From(facts, hasMask) : null;
        return item is null ? provided : Complete(item, provided);
    }

    /// <summary>Whether a GeoJSON feature is meant as an Item, and is not Planet's record or a field boundary.</summary>
    public static bool IsItem(JsonNode? json) =>
        json.StringAt("type")?.Trim().Equals("Feature", StringComparison.OrdinalIgnoreCase) == true
        && (json.Member("stac_version") ?? TimeOf(json.Member("properties"))) is not null;

    /// <summary>Whether one of the files is a STAC Item, whose id somebody chose for this very scene.</summary>
    public static bool HasItem(IEnumerable<MetadataFile> files) =>
        files.Any(file => ItemIn(JsonIn(MetadataDocuments.Decode(file), file.Name), file.Name) is not null);

    private static JsonNode? JsonIn(string text, string file) =>
        text is ['{' or '[', ..] or ['/', '/' or '*', ..] ? JsonText.Parse(text, file) : null;

    private static JsonNode? TimeOf(JsonNode? properties) =>
        properties.Member("datetime") ?? properties.Member("start_datetime");

    private static JsonObject? ItemIn(JsonNode? json, string file) => json switch
    {
        JsonObject item when IsItem(item) => item,
        _ => json.ArrayAt("features").Where(IsItem).ToList() switch
        {
            [] => null,
            [var only] => only.DeepClone().AsObject(),
            var many =>
                throw new InputException(file, $"{file} holds {many.Count} Items, and a scene has one. Load it as bulk items."),
        },
    };

    private static SceneFacts? FactsIn(string text, JsonNode? json, string file)
    {
        var document = json is not null ? MetadataDocuments.FromJson(json, file)
            : text is ['<', ..] ? MetadataDocuments.FromXml(text, file)
            : text.Length > 0 ? MetadataDocuments.FromOdl(text, file)
            : throw new InputException(file, $"{file} is empty.");
        return document is null ? null : Readers.Select(read => read(document)).FirstOrDefault(facts => facts is not null);
    }

    private static JsonObject Complete(JsonObject item, JsonObject? provided)
    {
        // The upgrade would spell a bare date as its midnight, and the provider's file knows the time of day.
        if (provided is not null && item["properties"].StringAt("datetime") is { } time && Instants.IsDateOnly(time))
        {
            item["properties"]!.AsObject().Remove("datetime");
        }

        StacUpgrade.Apply(item);
        if (provided?["properties"] is JsonObject extra && item["properties"] is JsonObject properties)
        {
            var missing = extra.Where(property => Lacks(properties, property.Key)).ToList();
            missing.ForEach(property => properties[property.Key] = property.Value?.DeepClone());
            StacExtensions.DeclareFor(item, missing.Select(property => property.Key));
            if (item["geometry"] is null && provided["geometry"] is { } geometry)
            {
                item["geometry"] = geometry.DeepClone();
                item["bbox"] = provided["bbox"]?.DeepClone();
            }
        }

        return item;
    }

    /// <summary>Later versions of the projection extension have proj:code in place of proj:epsg.</summary>
    private static bool Lacks(JsonObject properties, string name) =>
        !properties.ContainsKey(name) && !(name == "proj:epsg" && properties.ContainsKey("proj:code"));
}
