using System.Text.Json.Nodes;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>
/// Describes the bands of one of our assets. Loaders read <c>raster:bands</c> and <c>eo:bands</c>, but version 2 of each
/// extension forbids its list, so an Item that declares one gets STAC 1.1's <c>bands</c> in its place.
/// </summary>
internal static class StacBands
{
    /// <param name="legend">The <c>classification:</c> members of the band that has a legend.</param>
    public static void AddTo(JsonObject asset, JsonObject item, IReadOnlyList<BandFacts> bands, JsonObject? legend)
    {
        var isRasterV2 = StacExtensions.Declares(item, $"{StacExtensions.Site}/raster/v2");
        var isEoV2 = StacExtensions.Declares(item, $"{StacExtensions.Site}/eo/v2");
        var allowsNan = !StacExtensions.Declares(item, $"{StacExtensions.Site}/raster/v1.0");
        var hasNames = bands.Any(band => band.Name is not null);
        foreach (var (index, band) in bands.Index())
        {
            var values = Entry(asset, isRasterV2 ? "bands" : "raster:bands", index);
            AddValues(values, band, isRasterV2 ? "raster:" : "", allowsNan);
            if (band.HasLegend == true)
            {
                (bands.Count == 1 ? asset : values).SetAll(legend ?? []);
            }

            if (hasNames)
            {
                var names = Entry(asset, isEoV2 ? "bands" : "eo:bands", index);
                names["name"] = band.Name ?? $"band_{index + 1}";
                if (band.CommonName is { } common)
                {
                    names[isEoV2 ? "eo:common_name" : "common_name"] = common;
                }
            }
        }
    }

    private static void AddValues(JsonObject entry, BandFacts band, string prefix, bool allowsNan)
    {
        entry["data_type"] = band.DataType;
        if (band.NoData is { } noData && (allowsNan || double.IsFinite(noData)))
        {
            entry["nodata"] = noData switch
            {
                double.NaN => "nan",
                double.PositiveInfinity => "inf",
                double.NegativeInfinity => "-inf",
                _ => noData,
            };
        }

        if (band is { Scale: { } scale, Offset: { } offset })
        {
            entry[$"{prefix}scale"] = JsonReals.ToNode(scale);
            entry[$"{prefix}offset"] = JsonReals.ToNode(offset);
        }
    }

    private static JsonObject Entry(JsonObject asset, string list, int index)
    {
        var entries = (asset[list] ??= new JsonArray()).AsArray();
        if (entries.Count == index)
        {
            entries.Add(new JsonObject());
        }

        return entries[index]!.AsObject();
    }

    private static void SetAll(this JsonObject owner, JsonObject members)
    {
        foreach (var (name, value) in members)
        {
            owner[name] = value?.DeepClone();
        }
    }
}
