using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>An Item's <c>stac_extensions</c>. A version of an extension that the sender lists always stands.</summary>
internal static class StacExtensions
{
    public const string Site = "https://stac-extensions.github.io";

    /// <summary>The extension that defines each prefix of a property, and the version of it that we write.</summary>
    private static readonly (string Prefix, string Name, string Version)[] Known =
    [
        ("eo:", "eo", "v1.1.0"),
        ("view:", "view", "v1.0.0"),
        ("proj:", "projection", "v1.1.0"),
        ("sat:", "sat", "v1.0.0"),
        ("grid:", "grid", "v1.1.0"),
        ("file:", "file", "v2.1.0"),
        ("raster:", "raster", "v1.1.0"),
        ("classification:", "classification", "v1.1.0"),
    ];

    /// <summary>Lists the extensions that define these properties.</summary>
    public static void DeclareFor(JsonObject item, params IEnumerable<string> properties)
    {
        foreach (var property in properties)
        {
            foreach (var (_, name, version) in Known.Where(known => property.StartsWith(known.Prefix, StringComparison.Ordinal)))
            {
                Declare(item, $"{Site}/{name}/", $"{Site}/{name}/{version}/schema.json");
            }
        }
    }

    /// <param name="family">The part of the address that all versions of the extension share.</param>
    public static void Declare(JsonObject item, string family, string url)
    {
        // Anything but a list is left for StacItem to refuse.
        if (!Declares(item, family) && (item["stac_extensions"] ??= new JsonArray()) is JsonArray declared)
        {
            declared.Add((JsonNode)url);
        }
    }

    public static bool Declares(JsonObject item, string family) =>
        item.ArrayAt("stac_extensions").Any(url => url.AsString()?.Contains(family, StringComparison.Ordinal) == true);
}
