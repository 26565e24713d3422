using System.Text.Json.Nodes;
using System.Xml.Linq;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// GML feature collections, in which INSPIRE and WFS services publish parcels. Each CRS in a file makes a layer.
/// </summary>
internal static class GmlLayers
{
    private static readonly XName LinkTitle = XName.Get("title", "http://www.w3.org/1999/xlink");

    private static readonly string[] GeometryNames =
        ["MultiSurface", "MultiPolygon", "Surface", "Polygon", "CompositeSurface", "MultiGeometry"];

    public static IEnumerable<SourceLayer> Read(XElement root, string name)
    {
        var features = root.Elements()
            .Where(element => element.Name.LocalName is "featureMember" or "featureMembers" or "member")
            .Elements()
            .ToList();
        if (features.Count == 0)
        {
            throw BoundaryFile.Refuse($"{name} is XML, but neither KML nor a GML collection with features, nor ISOXML.");
        }

        var fileCrs = CrsIn(root);
        return features.GroupBy(feature => CrsIn(OutlineOf(feature)) ?? fileCrs).Select(group => Layer(group, name));
    }

    private static SourceLayer Layer(IGrouping<string?, XElement> features, string name)
    {
        // A URN or a definition URL means EPSG's own axis order. The older spellings mean easting first.
        var northingFirst = features.Key is { } crs
            && (crs.StartsWith("urn:", StringComparison.OrdinalIgnoreCase) || crs.Contains("/def/crs/"))
            && !crs.EndsWith("CRS84", StringComparison.OrdinalIgnoreCase)
            && SourceCrs.EpsgCode(crs) is { } code
            && Crs.IsNorthingFirst(code);
        return new SourceLayer(
            name, features.Key, features.Select(feature => ReadFeature(feature, northingFirst)), "has no srsName");
    }

    private static SourceFeature ReadFeature(XElement feature, bool northingFirst)
    {
        var outline = OutlineOf(feature);
        var attributes = new JsonObject();
        var leaves = feature.Elements()
            .Where(property => property.Name.LocalName != "boundedBy" && !property.DescendantsAndSelf().Contains(outline))
            .DescendantsAndSelf()
            .Where(element => !element.HasElements);
        foreach (var leaf in leaves)
        {
            if ((leaf.Value.Trim() is { Length: > 0 } text ? text : (string?)leaf.Attribute(LinkTitle)) is { } value)
            {
                attributes.TryAdd(leaf.Name.LocalName, value);
            }
        }

        return new(
            attributes, outline is null
                ? null
                : OgrGeometry.FromGml(outline.ToString(SaveOptions.DisableFormatting), northingFirst));
    }

    private static XElement? OutlineOf(XElement feature) => feature.Descendants().FirstOrDefault(element =>
        GeometryNames.Contains(element.Name.LocalName) && element.Name.NamespaceName.Contains("opengis.net/gml"));

    private static string? CrsIn(XElement? element) =>
        element?.DescendantsAndSelf().Attributes("srsName").FirstOrDefault()?.Value;
}
