using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Providers;

/// <summary>What one provider file says of a scene. Values that no scene can have are refused as they are set.</summary>
internal sealed class SceneFacts(string file)
{
    public string File => file;

    public string? Id { get; init; }

    public DateTimeOffset? Time { get; init; }

    /// <summary>Where the product has data.</summary>
    public Geometry? Footprint { get; init; }

    /// <summary>The corners of the raster, fill included.</summary>
    public Geometry? Frame { get; init; }

    /// <summary>The product's masks do not mark fill, so even a frame is better than the footprint they would give.</summary>
    public bool MasksLackFill { get; init; }

    /// <summary>The file covers several tiles, so its id, cover and footprint are no one scene's.</summary>
    public bool SpansTiles { get; init; }

    /// <summary>Where files of one scene disagree, the one with the higher rank is believed.</summary>
    public int Rank { get; init; }

    /// <summary>STAC properties.</summary>
    public JsonObject Properties { get; } = [];

    public JsonNode? this[string property]
    {
        init
        {
            if (value is not null)
            {
                Properties[property] = value;
            }
        }
    }

    public string? Platform { init => this["platform"] = value?.ToLowerInvariant(); }

    public string? Constellation { init => this["constellation"] = value?.ToLowerInvariant(); }

    public IEnumerable<string?> Instruments
    {
        init
        {
            JsonArray names = [.. value.OfType<string>().Select(name => (JsonNode)name.ToLowerInvariant())];
            this["instruments"] = names.Count > 0 ? names : null;
        }
    }

    public double? CloudCover { init => this["eo:cloud_cover"] = Percent(value, "cloud cover"); }

    public double? SnowCover { init => this["eo:snow_cover"] = Percent(value, "snow cover"); }

    public double? SunElevation { init => this["view:sun_elevation"] = Within(value, -90, 90, "sun elevation"); }

    /// <summary>Landsat counts azimuth from -180 to 180, and STAC from 0 to 360.</summary>
    public double? SunAzimuth
    {
        init => this["view:sun_azimuth"] = Within(value < 0 ? value + 360 : value, 0, 360, "sun azimuth");
    }

    public double? OffNadir { init => this["view:off_nadir"] = Unsigned(value, "off-nadir angle"); }

    public double? Incidence { init => this["view:incidence_angle"] = Unsigned(value, "incidence angle"); }

    public double? GroundSampleDistance { init => this["gsd"] = value > 0 ? value : null; }

    public DateTimeOffset? End
    {
        init
        {
            if (value > Time)
            {
                this["start_datetime"] = Instants.Format(Time.Value);
                this["end_datetime"] = Instants.Format(value.Value);
            }
        }
    }

    /// <summary>Providers write -1 for a figure they did not compute. Unknown is never 0.</summary>
    private double? Percent(double? value, string what) => value < 0 ? null : Within(value, 0, 100, what);

    /// <summary>Providers sign a viewing angle by the side they look to, and STAC does not.</summary>
    private double? Unsigned(double? angle, string what) => Within(angle < 0 ? -angle : angle, 0, 90, what);

    private double? Within(double? value, double min, double max, string what) => value is not { } number
        ? null
        : number >= min && number <= max
            ? Math.Round(number, 8)
            : throw new InputException(file, $"{file} gives a {what} of {number}, which must be from {min} to {max}.");
}
