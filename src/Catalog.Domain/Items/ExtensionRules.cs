using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>
/// The version of an extension that an upgraded Item comes to declare, and what its schema allows. Such a schema refuses any
/// other field with its prefix, so declaring it over an Item's old fields would make the Item invalid.
/// </summary>
/// <param name="Fields">By name without the prefix.</param>
internal sealed record ExtensionRules(
    string Prefix, string Name, string Version, Dictionary<string, Func<JsonNode?, bool>> Fields)
{
    public static ExtensionRules Eo { get; } = new("eo:", "eo", "v1.1.0", new()
    {
        // ItemProperties checks this one, and knows Landsat's -1.
        ["cloud_cover"] = _ => true,
        ["snow_cover"] = Fits.Number(0, 100),
        ["bands"] = OldBands.IsValid,
    })
    {
        AddedLater = ["common_name", "center_wavelength", "full_width_half_max", "solar_illumination"],
    };

    public static IReadOnlyList<ExtensionRules> All { get; } =
    [
        Eo,
        new("view:", "view", "v1.0.0", new()
        {
            ["off_nadir"] = Fits.Number(0, 90),
            ["incidence_angle"] = Fits.Number(0, 90),
            ["azimuth"] = Fits.Number(0, 360),
            ["sun_azimuth"] = Fits.Number(0, 360),
            ["sun_elevation"] = Fits.Number(-90, 90),
        })
        {
            NeedsProperty = true,
        },
        new("proj:", "projection", "v1.1.0", new()
        {
            ["epsg"] = value => value is null || Fits.Whole()(value),
            ["wkt2"] = value => value is null || Fits.Text(value),
            ["projjson"] = value => value is null or JsonObject,
            ["geometry"] = value => value.StringAt("type") is not null,
            ["bbox"] = Fits.List(Fits.Number(), 4, 6),
            ["centroid"] = value => Fits.Number(-90, 90)(value.Member("lat")) && Fits.Number(-180, 180)(value.Member("lon")),
            ["shape"] = Fits.List(Fits.Whole(), 2),
            ["transform"] = Fits.List(Fits.Number(), 6, 9),
        })
        {
            AddedLater = ["code"],
        },
        new("sat:", "sat", "v1.0.0", new()
        {
            ["platform_international_designator"] = Fits.Text,
            ["orbit_state"] = Fits.OneOf("ascending", "descending", "geostationary"),
            ["absolute_orbit"] = Fits.Whole(least: 1),
            ["relative_orbit"] = Fits.Whole(least: 1),
            ["anx_datetime"] = value => CommonFields.TimeIn(value) is not null,
        })
        {
            NeedsProperty = true,
        },
        new("sar:", "sar", "v1.0.0", new()
        {
            ["instrument_mode"] = Fits.Text,
            ["frequency_band"] = Fits.OneOf("P", "L", "S", "C", "X", "Ku", "K", "Ka"),
            ["center_frequency"] = Fits.Number(),
            ["polarizations"] = value => Fits.List(Fits.OneOf("HH", "VV", "HV", "VH"), 1, 2, 3, 4)(value)
                && value!.AsArray().DistinctBy(one => one.AsString()).Count() == value.AsArray().Count,
            ["product_type"] = Fits.Text,
            ["resolution_range"] = Fits.Number(least: 0),
            ["resolution_azimuth"] = Fits.Number(least: 0),
            ["pixel_spacing_range"] = Fits.Number(least: 0),
            ["pixel_spacing_azimuth"] = Fits.Number(least: 0),
            ["looks_range"] = Fits.Whole(least: 0),
            ["looks_azimuth"] = Fits.Whole(least: 0),
            ["looks_equivalent_number"] = Fits.Number(least: 0),
            ["observation_direction"] = Fits.OneOf("left", "right"),
        })
        {
            Required = ["instrument_mode", "frequency_band", "polarizations", "product_type"],
        },
        new("sci:", "scientific", "v1.0.0", new()
        {
            ["doi"] = IsDoi,
            ["citation"] = Fits.Text,
            ["publications"] = Fits.List(paper => paper is JsonObject && (paper["doi"] is null || IsDoi(paper["doi"]))),
        })
        {
            NeedsProperty = true,
        },
        new("file:", "file", "v2.1.0", new()
        {
            ["checksum"] = value => value.AsString() is { Length: > 0 } digits && digits.All(char.IsAsciiHexDigitLower),
            ["size"] = Fits.Whole(least: 0),
            ["header_size"] = Fits.Whole(least: 0),
            ["byte_order"] = Fits.OneOf("big-endian", "little-endian"),
            ["values"] = value => value is JsonArray { Count: > 0 },
            ["local_path"] = Fits.Text,
        }),
    ];

    public string Url => $"{Family}{Version}/schema.json";

    /// <summary>Whether the schema wants one of the fields on the Item itself, and is not content with one on an asset.</summary>
    private bool NeedsProperty { get; init; }

    /// <summary>The fields without which an Item cannot declare the extension.</summary>
    private string[] Required { get; init; } = [];

    /// <summary>The fields of later versions, which an Item that states no STAC version, or a draft of 1.1, may have.</summary>
    private string[] AddedLater { get; init; } = [];

    private string Family => $"{StacExtensions.Site}/{Name}/";

    public bool HasOtherVersionIn(JsonObject item) =>
        StacExtensions.Declares(item, Family) && !StacExtensions.Declares(item, Url);

    /// <summary>Sets aside what the schema would refuse, and declares it if the rest calls for that.</summary>
    /// <param name="owners">The Item's properties, and then its assets.</param>
    public void Conform(JsonObject item, IReadOnlyList<JsonObject> owners)
    {
        // Another version allows other things, and the sender who names or uses it answers for them.
        if (HasOtherVersionIn(item) || AddedLater.Any(name => owners.Any(owner => owner.ContainsKey(Prefix + name))))
        {
            return;
        }

        foreach (var owner in owners)
        {
            LegacyFields.SetAside(owner, Misfits(owner));
        }

        if (IsOwn(OldBands.Name) && OldBands.AreOnItemAlone(owners))
        {
            LegacyFields.SetAside(owners[0], OldBands.Name);
        }

        var users = NeedsProperty ? owners.Take(1) : owners.Concat(item.ArrayAt("links").OfType<JsonObject>());
        var isUsed = users.Any(owner => owner.Any(field => IsOwn(field.Key)));
        if (isUsed && Required.All(name => owners[0].ContainsKey(Prefix + name)))
        {
            StacExtensions.Declare(item, Family, Url);
        }
        else if (NeedsProperty || Required is not [])
        {
            (item["stac_extensions"] as JsonArray)?.RemoveAll(url => url.AsString() == Url);
        }
    }

    private static bool IsDoi(JsonNode? value) =>
        value.AsString() is ['1', '0', '.', .. var rest] && rest.IndexOf('/') >= 4 && !rest.Any(char.IsWhiteSpace);

    private bool IsOwn(string field) => field.StartsWith(Prefix, StringComparison.Ordinal);

    private bool Allows(string field, JsonNode? value) => Fields.TryGetValue(field[Prefix.Length..], out var fits) && fits(value);

    private List<string> Misfits(JsonObject owner) =>
        [.. owner.Where(field => IsOwn(field.Key) && !Allows(field.Key, field.Value)).Select(field => field.Key)];
}
