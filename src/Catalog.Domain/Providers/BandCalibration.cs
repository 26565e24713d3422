using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>
/// The scales of products whose every scene and band has its own, which only their metadata files tell. They are kept in the
/// Item, because that is all that an import sends.
/// </summary>
internal static class BandCalibration
{
    /// <summary>For each common name, the scale and offset that give reflectance at the top of the atmosphere.</summary>
    public const string Property = "reflectance:bands";

    /// <summary>
    /// Sunlight in W/m²/µm, in the order of <see cref="SpectralBand"/>. Sensors and seasons differ from these by up to a tenth,
    /// which the estimate is trained to bear.
    /// </summary>
    private static readonly double[] Irradiance = [1970, 1840, 1560, 1050, 235, 83, 360];

    public static ReflectanceScale? Of(JsonNode? item, SpectralBand band)
    {
        var stated = item.Member("properties").Member(Property).Member(band.CommonName());
        return Number(stated.Member("scale")?.ToString()) is > 0 and var scale
            ? new(scale, Number(stated.Member("offset")?.ToString()) ?? 0)
            : null;
    }

    /// <param name="gain">The radiance of one step of the samples, in W/m²/sr/µm.</param>
    public static ReflectanceScale OfRadiance(SpectralBand band, double gain, double bias) =>
        new(Math.PI * gain / Irradiance[(int)band], Math.PI * bias / Irradiance[(int)band]);

    /// <summary>Level-1 of Landsat 4 to 7. Files from before Collection 1 may give only radiance.</summary>
    public static JsonObject? OfThematicMapper(MetadataNode mtl)
    {
        var scales = new Dictionary<SpectralBand, ReflectanceScale>();
        for (var number = 1; number <= 7; number++)
        {
            if (Sensor.ThematicMapper.BandNumbered($"{number}") is not { } band)
            {
                continue;
            }

            if (Number(mtl.Text($"REFLECTANCE_MULT_BAND_{number}")) is { } scale)
            {
                scales[band] = new(scale, Number(mtl.Text($"REFLECTANCE_ADD_BAND_{number}")) ?? 0);
            }
            else if (Number(mtl.Text($"RADIANCE_MULT_BAND_{number}")) is { } gain)
            {
                scales[band] = OfRadiance(band, gain, Number(mtl.Text($"RADIANCE_ADD_BAND_{number}")) ?? 0);
            }
        }

        return ToJson(scales, Number(mtl.Text("SUN_ELEVATION")));
    }

    /// <summary>Planet's coefficients allow for the sun already.</summary>
    public static JsonObject? OfPlanet(MetadataNode product)
    {
        var bands = product.All("bandSpecificMetadata").ToList();
        var scales = new Dictionary<SpectralBand, ReflectanceScale>();
        foreach (var (band, node) in (Sensor.Planet.StackOf(bands.Count) ?? []).Zip(bands))
        {
            if (band is not null && Number(node.Text("reflectanceCoefficient")) is { } scale)
            {
                scales[band.Value] = new(scale, 0);
            }
        }

        return ToJson(scales, sunElevation: 90);
    }

    /// <summary>Radiance is sample / gain + bias. Bands go by name, since BAND_INDEX is often not the image's order.</summary>
    public static JsonObject? OfDimap(MetadataNode dimap, Sensor sensor, double? sunElevation)
    {
        var processing = dimap.Text("RADIOMETRIC_PROCESSING")?.ToUpperInvariant();
        if (processing is "DISPLAY" or "SEAMLESS")
        {
            return null;
        }

        var isReflectance = processing == "REFLECTANCE";
        var nodes = isReflectance
            ? dimap.All("Band_Reflectance")
            : [.. dimap.All("Spectral_Band_Info"), .. dimap.All("Band_Radiance")];
        var scales = new Dictionary<SpectralBand, ReflectanceScale>();
        foreach (var node in nodes)
        {
            if (BandNames.Of(node.Text("BAND_DESCRIPTION", "BAND_ID") ?? "", sensor) is { } band
                && Number(node.Text("PHYSICAL_GAIN", "GAIN")) is > 0 and var gain)
            {
                var bias = Number(node.Text("PHYSICAL_BIAS", "BIAS")) ?? 0;
                scales[band] = isReflectance ? new(1 / gain, bias) : OfRadiance(band, 1 / gain, bias);
            }
        }

        return ToJson(scales, isReflectance ? 90 : sunElevation);
    }

    private static JsonObject? ToJson(Dictionary<SpectralBand, ReflectanceScale> scales, double? sunElevation)
    {
        if (scales.Count == 0 || sunElevation is not (> 0 and <= 90))
        {
            return null;
        }

        var json = new JsonObject();
        foreach (var (band, overhead) in scales)
        {
            var lit = overhead.UnderSunAt(sunElevation.Value);
            var (scale, offset) = (Math.Round(lit.Scale, 10), Math.Round(lit.Offset, 6));
            json[band.CommonName()] = new JsonObject { ["scale"] = scale, ["offset"] = offset };
        }

        return json;
    }

    /// <summary>A figure that cannot be read costs the scene its calibration, and not its import.</summary>
    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && Math.Abs(number) is 0 or (> 1e-9 and < 1e6)
            ? number
            : null;
}
