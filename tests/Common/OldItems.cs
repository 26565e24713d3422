using System.Text.Json.Nodes;

namespace Catalog.Testing;

/// <summary>An Item from before STAC 1.0, by its properties and its one asset, before and after upgrading.</summary>
/// <param name="Extensions">The names of those that it then declares.</param>
internal sealed record OldItem(
    string Name, string Version, string Extensions, string Properties, string NewProperties, string Asset = "",
    string NewAsset = "")
{
    public JsonObject Before() => OldItems.Make(Version, Properties, Asset, Name);

    public JsonObject After() => OldItems.Make("1.0.0", NewProperties, NewAsset, Name);
}

/// <summary>A case for each rule of the upgrade.</summary>
internal static class OldItems
{
    public static IReadOnlyList<OldItem> All { get; } =
    [
        new(
            "platform", "0.7.0", "",
            """ "eo:platform": "LANDSAT_8", "eo:constellation": "landsat", "eo:instrument": "OLI_TIRS", "eo:gsd": 30 """,
            """ "platform": "LANDSAT_8", "constellation": "landsat", "instruments": ["oli", "tirs"], "gsd": 30 """),
        new(
            "instrument", "0.8.1", "",
            """ "eo:instrument": "Canon F-1" """,
            """ "instruments": ["Canon F-1"] """),
        new(
            "angles", "0.8.1", "view",
            """ "eo:sun_azimuth": -20.1, "eo:azimuth": 10, "eo:incidence_angle": 5, "eo:off_nadir": -3 """,
            """
            "view:sun_azimuth": 339.9, "view:azimuth": 10, "view:incidence_angle": 5, "view:off_nadir": 3,
            "legacy:view:off_nadir": -3
            """),
        new(
            "both-names", "0.9.0", "",
            """ "eo:gsd": 30, "gsd": 10, "eo:platform": "a", "platform": "a" """,
            """ "gsd": 10, "legacy:eo:gsd": 30, "platform": "a" """),
        new(
            "bands", "0.7.0", "eo",
            """ "eo:bands": [{"name": "a", "common_name": "Red", "gsd": 3}, {"common_name": "swir1"}] """,
            """ "eo:bands": [{"name": "a", "common_name": "red", "gsd": 3}, {"legacy:common_name": "swir1"}] """,
            """ "eo:bands": [1, 0] """,
            """ "eo:bands": [{"legacy:common_name": "swir1"}, {"name": "a", "common_name": "red", "gsd": 3}] """),
        new(
            "bands-elsewhere", "0.9.0", "eo",
            """ "eo:cloud_cover": 5 """,
            """ "eo:cloud_cover": 5 """,
            """ "eo:bands": [3] """,
            """ "legacy:eo:bands": [3] """),
        new(
            "bands-unused", "0.6.2", "",
            """ "eo:bands": [{"name": "a"}], "eo:row": "027" """,
            """ "legacy:eo:bands": [{"name": "a"}], "legacy:eo:row": "027" """),
        new(
            "projection", "0.9.0", "projection",
            """ "eo:epsg": null, "proj:proj4": "+proj=sinu" """,
            """ "proj:epsg": null, "legacy:proj:proj4": "+proj=sinu" """),
        new(
            "on-an-asset", "1.0.0-beta.1", "projection",
            "",
            "",
            """ "eo:gsd": 20, "proj:shape": [5, 5], "view:azimuth": 1 """,
            """ "gsd": 20, "proj:shape": [5, 5], "view:azimuth": 1 """),
        new(
            "span", "0.8.0", "",
            """ "dtr:start_datetime": "2020-01-01", "dtr:end_datetime": "2021-01-01T02:00:00+02:00" """,
            """ "start_datetime": "2020-01-01T00:00:00Z", "end_datetime": "2021-01-01T00:00:00Z" """),
        new(
            "half-a-span", "0.8.0", "",
            """ "dtr:start_datetime": "2020-01-01" """,
            """ "legacy:dtr:start_datetime": "2020-01-01" """),
        new(
            "times", "1.0.0-rc.2", "",
            """ "created": "2020-01-01T02:00:00+02:00", "updated": "never" """,
            """ "created": "2020-01-01T00:00:00Z", "legacy:updated": "never" """),
        new(
            "single-item", "0.7.0", "",
            """ "item:license": "CC-BY-4.0", "item:providers": [{"name": "a"}], "eo:gsd": 0, "eo:platform": null """,
            """ "license": "CC-BY-4.0", "providers": [{"name": "a"}], "legacy:gsd": 0 """),
        new(
            "radar", "0.6.2", "sat sar",
            """
            "sar:platform": "s1a", "sar:instrument": "C-SAR", "sar:instrument_mode": "IW", "sar:frequency_band": "C",
            "sar:polarization": ["VV"], "sar:type": "GRD", "sar:pass_direction": "ascending", "sar:absolute_orbit": [7],
            "sar:resolution": [20, 22], "sar:center_wavelength": 5.5
            """,
            """
            "platform": "s1a", "instruments": ["C-SAR"], "sar:instrument_mode": "IW", "sar:frequency_band": "C",
            "sar:polarizations": ["VV"], "sar:product_type": "GRD", "sat:orbit_state": "ascending", "sat:absolute_orbit": 7,
            "sar:resolution_range": 20, "sar:resolution_azimuth": 22, "legacy:sar:center_wavelength": 5.5
            """),
        new(
            "radar-in-part", "0.8.1", "",
            """ "sar:type": "GRD", "sar:pass_direction": null """,
            """ "sar:product_type": "GRD" """),
        new(
            "plurals", "0.7.0", "scientific",
            """ "label:task": ["a"], "pc:schema": [], "sci:doi": "10.1234/a" """,
            """ "label:tasks": ["a"], "pc:schemas": [], "sci:doi": "10.1234/a" """),
        new(
            "multihash", "0.9.0", "file",
            "",
            "",
            """ "type": "image/vnd.stac.geotiff", "checksum:multihash": "1114AB" """,
            """ "type": "image/tiff; application=geotiff", "file:checksum": "1114ab" """),
        new(
            "digests", "0.8.1", "file",
            "",
            "",
            """
            "type": "image/vnd.stac.geotiff; cloud-optimized=true",
            "checksum:md5": "00000000000000000000000000000005", "checksum:sha1": "0000000000000000000000000000000000000001"
            """,
            """
            "type": "image/tiff; application=geotiff; profile=cloud-optimized",
            "checksum:md5": "00000000000000000000000000000005", "file:checksum": "11140000000000000000000000000000000000000001"
            """),
    ];

    public static JsonObject Make(string? version, string properties, string asset, string id = "a")
    {
        var item = JsonNode.Parse($$"""
            {"type": "Feature", "id": "{{id}}", "geometry": null, "properties": { {{properties}} },
             "assets": {"file": { {{asset}} } } }
            """)!.AsObject();
        item["stac_version"] = version;
        item["properties"]!["datetime"] = "2020-06-01T10:00:00Z";
        item["assets"]!["file"]!["href"] = "https://data.test/a.tif";
        return item;
    }
}
