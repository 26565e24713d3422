using System.Collections.Frozen;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>The fields of an Item or an asset that were renamed or reshaped between STAC 0.6 and 1.0.</summary>
internal static class OldFields
{
    private const string Start = "dtr:start_datetime";
    private const string End = "dtr:end_datetime";

    private static readonly (string Old, string New)[] Renamed =
    [
        ("eo:platform", "platform"),
        ("eo:constellation", "constellation"),
        ("eo:gsd", "gsd"),
        ("eo:epsg", "proj:epsg"),
        ("eo:off_nadir", "view:off_nadir"),
        ("eo:incidence_angle", "view:incidence_angle"),
        ("eo:azimuth", "view:azimuth"),
        ("eo:sun_azimuth", "view:sun_azimuth"),
        ("eo:sun_elevation", "view:sun_elevation"),
        ("sar:platform", "platform"),
        ("sar:constellation", "constellation"),
        ("sar:polarization", "sar:polarizations"),
        ("sar:type", "sar:product_type"),
        ("sar:pass_direction", "sat:orbit_state"),
        ("sar:absolute_orbit", "sat:absolute_orbit"),
        ("sar:relative_orbit", "sat:relative_orbit"),
        ("sar:off_nadir", "view:off_nadir"),
        ("sar:incidence_angle", "view:incidence_angle"),
        ("item:license", "license"),
        ("item:providers", "providers"),
        ("pc:schema", "pc:schemas"),
        ("label:property", "label:properties"),
        ("label:task", "label:tasks"),
        ("label:method", "label:methods"),
        ("label:overview", "label:overviews"),
    ];

    private static readonly string[] Instruments = ["eo:instrument", "sar:instrument"];

    /// <summary>Lists of STAC 0.6 whose places became fields.</summary>
    private static readonly (string Old, string[] New)[] Split =
    [
        ("sar:resolution", ["sar:resolution_range", "sar:resolution_azimuth"]),
        ("sar:pixel_spacing", ["sar:pixel_spacing_range", "sar:pixel_spacing_azimuth"]),
        ("sar:looks", ["sar:looks_range", "sar:looks_azimuth", "sar:looks_equivalent_number"]),
    ];

    private static readonly FrozenSet<string> Names =
        [.. Renamed.Select(field => field.Old), .. Instruments, .. Split.Select(field => field.Old), Start, End];

    public static bool IsOld(string name) => Names.Contains(name);

    public static void Rename(JsonObject fields)
    {
        foreach (var (old, current) in Renamed.Where(field => fields.ContainsKey(field.Old)))
        {
            // STAC 0.6 had lists of orbits and of angles, mostly of one.
            var value = old is "sar:absolute_orbit" or "sar:off_nadir" && fields[old] is JsonArray and [var only]
                ? only
                : fields[old];
            LegacyFields.Replace(fields, old, current, value);
        }

        foreach (var old in Instruments.Where(fields.ContainsKey))
        {
            LegacyFields.Replace(fields, old, "instruments", fields.StringAt(old) is { } name ? ListOf(name) : fields[old]);
        }

        foreach (var (old, parts) in Split.Where(field => fields.ContainsKey(field.Old)))
        {
            SplitList(fields, old, parts);
        }

        RenameSpan(fields);
        Array.ForEach(["view:azimuth", "view:sun_azimuth"], name => TurnPositive(fields, name));
        Array.ForEach(["view:off_nadir", "view:incidence_angle"], name => DropSign(fields, name));
    }

    /// <summary>Landsat's sensors get the names that its MTL file gives them, so that one search finds both.</summary>
    private static JsonArray ListOf(string instrument) => instrument switch
    {
        "OLI_TIRS" => ["oli", "tirs"],
        "ETM" => ["etm+"],
        "OLI" or "TIRS" or "TM" or "MSS" => [instrument.ToLowerInvariant()],
        _ => [instrument],
    };

    private static void SplitList(JsonObject fields, string old, string[] parts)
    {
        if (fields[old] is not JsonArray values || values.Count > parts.Length || parts.Any(fields.ContainsKey))
        {
            LegacyFields.SetAside(fields, old);
            return;
        }

        foreach (var (name, value) in parts.Zip(values))
        {
            fields[name] = value?.DeepClone();
        }

        fields.Remove(old);
    }

    /// <summary>STAC 1.0 takes both ends or neither, and a scene cannot be stored with ends that are no span.</summary>
    private static void RenameSpan(JsonObject fields)
    {
        var hasSpan = fields["start_datetime"] is not null || fields["end_datetime"] is not null;
        if (!hasSpan && CommonFields.TimeIn(fields[Start]) is { Ticks: > 0 } start
            && CommonFields.TimeIn(fields[End]) is { } end && start <= end)
        {
            LegacyFields.Replace(fields, Start, "start_datetime", Instants.Format(start));
            LegacyFields.Replace(fields, End, "end_datetime", Instants.Format(end));
        }

        LegacyFields.SetAside(fields, Start, End);
    }

    /// <summary>Landsat counts azimuth from -180 to 180, and STAC from 0 to 360.</summary>
    private static void TurnPositive(JsonObject fields, string name)
    {
        if (Fits.NumberIn(fields[name]) is >= -180 and < 0 and var angle)
        {
            fields[name] = Math.Round(angle + 360, 10);
        }
    }

    /// <summary>Providers sign a viewing angle by the side they look to, and STAC does not.</summary>
    private static void DropSign(JsonObject fields, string name)
    {
        if (Fits.NumberIn(fields[name]) is >= -90 and < 0 and var angle)
        {
            LegacyFields.SetAside(fields, name);
            fields[name] = -angle;
        }
    }
}
