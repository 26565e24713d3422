using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// A FeatureCollection, a Feature, a list of Features or a bare geometry, with the 2008 <c>crs</c> member if any.
/// </summary>
internal sealed partial class GeoJsonFormat : IBoundaryFormat
{
    public string[] Endings => [".geojson"];

    public bool Recognises(SourceFile file) => file.Start is ['{' or '[' or '/', ..];

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        var name = file.Name;
        var text = TextDecoder.Decode(file.Content, name, file.CodePage);

        // Python writes a missing number as NaN, which is not JSON.
        var root = JsonText.Parse(text.Contains("NaN") ? StringOrNaN().Replace(text, NullForNaN) : text, name);
        IEnumerable<JsonNode?> features = (root as JsonArray ?? root.Member("features") as JsonArray)?.AsEnumerable() ?? [root];
        yield return new SourceLayer(
            name, CrsOf(root), features.Select((feature, i) => ReadFeature(feature, $"{name}, feature {i + 1}")));
    }

    private static string CrsOf(JsonNode root)
    {
        var properties = root.Member("crs").Member("properties");
        return root.Member("crs") is not { } crs
            ? SourceCrs.LonLat
            : properties.StringAt("name") ?? (properties.Member("code") ?? properties.Member("href") ?? crs).ToString();
    }

    private static SourceFeature ReadFeature(JsonNode? feature, string place)
    {
        if (feature is not JsonObject members || !(members.ContainsKey("geometry") || feature.StringAt("type") == "Feature"))
        {
            return new SourceFeature([], ReadGeometry(feature, place));
        }

        var attributes = members["properties"]?.DeepClone() as JsonObject ?? [];
        if (members["id"] is JsonValue id)
        {
            attributes.TryAdd("id", id.DeepClone());
        }

        return new SourceFeature(attributes, ReadGeometry(members["geometry"], place));
    }

    private static Geometry? ReadGeometry(JsonNode? geometry, string place)
    {
        try
        {
            return geometry is null || geometry.Member("coordinates") is JsonArray { Count: 0 }
                ? null
                : GeoJson.ReadLoosely(JsonSerializer.SerializeToElement(geometry), "geometry");
        }
        catch (InputException error)
        {
            throw BoundaryFile.Refuse($"{place}: {error.Message}", error);
        }
    }

    private static string NullForNaN(Match match) => match.Value == "NaN" ? "null" : match.Value;

    [GeneratedRegex(@"""(?:[^""\\]|\\.)*""|NaN", RegexOptions.NonBacktracking)]
    private static partial Regex StringOrNaN();
}
