using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.OverlayNG;

namespace Catalog.Domain.Providers;

/// <summary>Builds one STAC Item from what a product's files say.</summary>
internal static class ProviderItem
{
    /// <summary>A Sentinel-2 tile is sensed up to 40 minutes after the strip that dates its product starts.</summary>
    private static readonly TimeSpan SameOverpass = TimeSpan.FromHours(1);

    public static JsonObject From(IReadOnlyList<SceneFacts> files, bool hasMask)
    {
        var ranked = files.OrderByDescending(facts => facts.Rank).ToList();
        var best = ranked[0];
        if (ranked.Find(facts => (facts.Time - best.Time)?.Duration() > SameOverpass) is { } other)
        {
            throw new InputException(other.File, $"{other.File} and {best.File} describe different scenes: their times differ.");
        }

        if (ranked.TrueForAll(facts => facts.SpansTiles))
        {
            throw new InputException(best.File, $"{best.File} describes several tiles. Add the metadata file of the tile too.");
        }

        var properties = new JsonObject { ["datetime"] = Instants.Format(best.Time!.Value) };
        foreach (var (name, value) in ranked.SelectMany(facts => facts.Properties))
        {
            properties.TryAdd(name, value?.DeepClone());
        }

        var footprint = FootprintOf(ranked, hasMask);
        var item = new JsonObject
        {
            ["type"] = "Feature",
            ["stac_version"] = StacUpgrade.Version,
            ["id"] = files.OrderBy(facts => facts.Rank).Select(facts => facts.Id).FirstOrDefault(id => id is not null)
                ?? ProductName.Parse(best.File)?.Id,
            ["geometry"] = footprint is null ? null : GeoJson.ToNode(footprint),
            ["properties"] = properties,
        };
        if (footprint is not null)
        {
            item["bbox"] = new JsonArray([.. Footprints.Bbox(footprint).Select(edge => (JsonNode)edge)]);
        }

        StacExtensions.DeclareFor(item, properties.Select(property => property.Key));
        return item;
    }

    private static Geometry? FootprintOf(List<SceneFacts> ranked, bool hasMask)
    {
        var outlined = ranked.Find(facts => facts.Footprint is not null);
        var framed = ranked.Find(facts => facts.Frame is not null);
        var footprint = (outlined, framed) switch
        {
            ({ SpansTiles: true, Footprint: { } strip }, { Frame: { } tile }) => Clip(strip, tile),
            ({ SpansTiles: false }, _) => outlined.Footprint,
            (null, not null) when !hasMask || framed.MasksLackFill => framed.Frame,
            _ => null,
        };
        return footprint is { IsEmpty: false } ? footprint : null;
    }

    private static Geometry Clip(Geometry strip, Geometry tile)
    {
        var common = strip is IPolygonal && tile is IPolygonal
            ? OverlayNGRobust.Overlay(strip, tile, OverlayNG.INTERSECTION)
            : tile;
        return Footprints.Normalize(common is IPolygonal && !common.IsEmpty ? common : tile);
    }
}
