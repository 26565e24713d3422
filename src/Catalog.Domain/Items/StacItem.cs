using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Items;

/// <summary>Who wrote an Item, which decides whether its measured values are believed.</summary>
internal enum ItemOrigin
{
    /// <summary>Measured properties are dropped, so that nobody can forge them.</summary>
    Client,

    /// <summary>An administrator restores what a catalog exported.</summary>
    Export,

    /// <summary>The service composed it.</summary>
    Service,
}

/// <summary>A checked STAC Item: its JSON as we store it, and what is indexed of it.</summary>
/// <param name="Footprint">The geometry, repaired and cut at 180°. The JSON keeps the geometry as it was sent.</param>
/// <param name="Json">One line that ends with the <c>links</c> array, so that serving it only appends to it.</param>
internal sealed record StacItem(
    string CollectionId, string Id, Geometry? Footprint, ItemProperties Properties, ReadOnlyMemory<byte> Json)
{
    public const string StacVersion = StacUpgrade.Version;

    public static StacItem Read(JsonObject item, string collectionId, ItemOrigin origin = ItemOrigin.Client) =>
        Read(StacJson.ToUtf8(item), collectionId, origin);

    public static StacItem Read(ReadOnlyMemory<byte> utf8, string collectionId, ItemOrigin origin = ItemOrigin.Client)
    {
        if (origin != ItemOrigin.Service && utf8.Span.IndexOf(StacJson.BaseUrlUtf8) >= 0)
        {
            throw new InputException("item", $"The text '{StacJson.BaseUrl}' is reserved for the service's own links.");
        }

        using var document = StacJson.Parse(PythonJson.Mend(utf8), "item");
        var item = document.RootElement;
        var id = CheckShape(item);
        if (StacUpgrade.IsNeeded(item))
        {
            var upgraded = JsonObject.Create(item)!;
            StacUpgrade.Apply(upgraded);
            return Read(upgraded, collectionId, origin);
        }

        var properties = ItemProperties.Read(item.GetProperty("properties"u8), origin);
        var footprint = Has(item, "geometry", JsonValueKind.Object, out var geometry)
            ? Footprints.Normalize(GeoJson.Read(geometry, "geometry"))
            : null;
        footprint = footprint is { IsEmpty: true } ? null : footprint;
        return new(collectionId, id, footprint, properties, Write(item, collectionId, properties, footprint));
    }

    private static string CheckShape(JsonElement item)
    {
        if (Has(item, "type", JsonValueKind.String, out var type) && !type.ValueEquals("Feature"u8))
        {
            throw new InputException("type", $"An Item has the type 'Feature', not '{type.GetString()}'.");
        }

        var id = Identifiers.Check(Has(item, "id", JsonValueKind.String, out var given) ? given.GetString() : null, "id");
        if (!Has(item, "properties", JsonValueKind.Object, out _))
        {
            throw new InputException("properties", "An Item needs properties, with at least a datetime.");
        }

        if (Has(item, "bbox", JsonValueKind.Array, out var bbox)
            && (bbox.GetArrayLength() is not (4 or 6)
                || bbox.EnumerateArray().Any(value => value.ValueKind != JsonValueKind.Number)))
        {
            throw new InputException("bbox", "A bbox is four or six numbers.");
        }

        if (Has(item, "assets", JsonValueKind.Object, out var assets))
        {
            foreach (var asset in assets.EnumerateObject())
            {
                if (asset.Value.ValueKind != JsonValueKind.Object || !Has(asset.Value, "href", JsonValueKind.String, out _))
                {
                    throw new InputException($"assets.{asset.Name}", $"The asset '{asset.Name}' needs an href.");
                }
            }
        }

        return id;
    }

    private static ReadOnlyMemory<byte> Write(
        JsonElement item, string collectionId, ItemProperties properties, Geometry? footprint)
    {
        var json = new ArrayBufferWriter<byte>(JsonMarshal.GetRawUtf8Value(item).Length + 512);
        using var writer = new Utf8JsonWriter(json, StacJson.WriterOptions with { SkipValidation = true });
        writer.WriteStartObject();
        writer.WriteString("type"u8, "Feature"u8);
        WriteVersion(item, writer);
        writer.WriteString("collection"u8, collectionId);
        foreach (var member in item.EnumerateObject())
        {
            switch (member.Name)
            {
                case "type" or "stac_version" or "stac_extensions" or "collection" or "links":
                case "geometry" or "bbox" or "assets" when member.Value.ValueKind == JsonValueKind.Null:
                    break;
                case "properties":
                    writer.WritePropertyName("properties"u8);
                    writer.WriteRawValue(properties.Json.Span, skipInputValidation: true);
                    break;
                default:
                    member.CopyTo(writer);
                    break;
            }
        }

        WriteMissingMembers(item, footprint, writer);
        WriteLinks(item, writer);
        writer.WriteEndObject();
        writer.Flush();
        return json.WrittenMemory;
    }

    private static void WriteVersion(JsonElement item, Utf8JsonWriter writer)
    {
        writer.WriteString("stac_version"u8, item.StringAt("stac_version") ?? StacVersion);
        if (!Has(item, "stac_extensions", JsonValueKind.Array, out var extensions))
        {
            return;
        }

        writer.WriteStartArray("stac_extensions"u8);
        foreach (var extension in extensions.EnumerateArray())
        {
            if (extension.ValueKind != JsonValueKind.String)
            {
                throw new InputException("stac_extensions", "stac_extensions is a list of schema URLs.");
            }

            extension.WriteTo(writer);
        }

        writer.WriteEndArray();
    }

    private static void WriteMissingMembers(JsonElement item, Geometry? footprint, Utf8JsonWriter writer)
    {
        if (!Has(item, "geometry", JsonValueKind.Object, out _))
        {
            writer.WriteNull("geometry"u8);
        }

        if (footprint is not null && !Has(item, "bbox", JsonValueKind.Array, out _))
        {
            writer.WritePropertyName("bbox"u8);
            JsonSerializer.Serialize(writer, Footprints.Bbox(footprint));
        }

        if (!Has(item, "assets", JsonValueKind.Object, out _))
        {
            writer.WriteStartObject("assets"u8);
            writer.WriteEndObject();
        }
    }

    private static void WriteLinks(JsonElement item, Utf8JsonWriter writer)
    {
        writer.WriteStartArray("links"u8);
        if (Has(item, "links", JsonValueKind.Array, out var links))
        {
            foreach (var link in links.EnumerateArray())
            {
                if (link.StringAt("rel") is not { } rel || link.StringAt("href") is null)
                {
                    throw new InputException("links", "Every link needs a rel and an href.");
                }

                if (!StacLinks.PlacesItem(rel))
                {
                    link.WriteTo(writer);
                }
            }
        }

        writer.WriteEndArray();
    }

    /// <summary>Whether the member is there and not null. Any other kind than the expected one is an error.</summary>
    private static bool Has(JsonElement owner, string name, JsonValueKind kind, out JsonElement value)
    {
        if (!owner.TryGetProperty(name, out value) || value.ValueKind == JsonValueKind.Null)
        {
            return false;
        }

        if (value.ValueKind != kind)
        {
            throw new InputException(name, $"{name} must be a JSON {kind.ToString().ToLowerInvariant()}.");
        }

        return true;
    }
}
