using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>How a band's samples give reflectance: sample × <paramref name="Scale"/> + <paramref name="Offset"/>.</summary>
/// <param name="IsOffsetKnown">False for a Sentinel-2 band that may or may not have had 1,000 added.</param>
internal sealed partial record ReflectanceScale(double Scale, double Offset, bool IsOffsetKnown = true)
{
    /// <summary>What becomes white in 8 bits. Ground is darker than this reflectance, and most cloud brighter.</summary>
    public const double White = 0.4;

    /// <summary>Saturated Sentinel-2 pixels reach 6.55.</summary>
    public const double GreatestReflectance = 7;

    /// <summary>Atmospheric correction leaves water and shadow a little below zero, but seldom this far.</summary>
    public const double LeastReflectance = -0.025;

    /// <summary>The share of samples below that reflectance which shows that Sentinel-2's offset is not in them.</summary>
    public const double TellingShare = 0.02;

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const int FirstBaselineWithOffset = 400;

    /// <summary>All that was sensed from this day on has the offset. Older scenes have it once they are reprocessed.</summary>
    private static readonly DateTimeOffset FirstDayWithOffset = new(2022, 1, 25, 0, 0, 0, TimeSpan.Zero);

    private static readonly ReflectanceScale LandsatLevel2 = new(2.75e-5, -0.2);

    /// <summary>Landsat 8 and 9. It gives reflectance as if the sun were overhead.</summary>
    public static ReflectanceScale LandsatLevel1 { get; } = new(2e-5, -0.1);

    public static ReflectanceScale TenThousand { get; } = new(1e-4, 0);

    /// <summary>Sentinel-2 from processing baseline 04.00.</summary>
    public static ReflectanceScale TenThousandPlusThousand { get; } = new(1e-4, -0.1);

    public double SampleOf(double reflectance) => Math.Round((reflectance - Offset) / Scale);

    /// <summary>Corrects a scale that takes the sun to be overhead.</summary>
    public ReflectanceScale UnderSunAt(double elevation)
    {
        var light = Math.Sin(double.DegreesToRadians(elevation));
        return new(Scale / light, Offset / light);
    }

    /// <summary>Null for a scale that is not one of reflectance: 1 stands for none, and coarse ones give radiance.</summary>
    public static ReflectanceScale? Stated(double scale, double offset, bool isByte = false)
    {
        // Tags are often kept in single precision.
        var isReflectance = scale >= 1e-7 && scale <= (isByte ? 0.011 : 0.0011) && Math.Abs(offset) <= 1;
        return isReflectance ? new(Math.Round(scale, 11), Math.Round(offset, 6)) : null;
    }

    /// <summary>What a band's name and its scene say, or null if they do not tell.</summary>
    /// <param name="products">Names that may be its product's, such as those of its folders; the likeliest first.</param>
    /// <param name="item">The scene's STAC Item, which also holds what the provider's metadata files said.</param>
    public static ReflectanceScale? Of(string fileName, IEnumerable<string> products, JsonNode? item = null, int band = 1)
    {
        // Earth Search takes the offset out of its GeoTIFFs, and goes on listing it in raster:bands.
        var properties = item.Member("properties");
        var harmonised = properties.Member("earthsearch:boa_offset_applied") ?? properties.Member("sentinel:boa_offset_applied");
        if (harmonised?.GetValueKind() == JsonValueKind.True && !fileName.EndsWith(".jp2", StringComparison.OrdinalIgnoreCase))
        {
            return TenThousand;
        }

        if (ItemAsset.Find(item, fileName)?.ScaleOf(band) is { } stated)
        {
            return stated;
        }

        // Pictures and the Copernicus Browser's exports are stretched anew, whatever product they come from.
        if (Rescaled().IsMatch(fileName))
        {
            return null;
        }

        string?[] ids = [item.StringAt("id"), properties.StringAt("s2:product_uri"), properties.StringAt("s2:tile_id")];
        return OfName(fileName)
            ?? OfProperties(properties)
            ?? ids.OfType<string>().Concat(products).Select(OfName).FirstOrDefault(scale => scale is not null)
            ?? OfSentinel2Band(fileName, properties);
    }

    private static ReflectanceScale? OfName(string name)
    {
        if (NamesTenThousand().IsMatch(name))
        {
            return TenThousand;
        }

        if (NamesLandsatLevel2().IsMatch(name))
        {
            return LandsatLevel2;
        }

        return NamesLandsatLevel1().IsMatch(name) ? LandsatLevel1 : OfBaseline(BaselineInName().Match(name).Value);
    }

    /// <summary>The figures in an MTD or MTL file are constants of the baseline, or of the collection and level.</summary>
    private static ReflectanceScale? OfProperties(JsonNode? properties)
    {
        var platform = properties.StringAt("platform")?.ToLowerInvariant() ?? "";
        var baseline = properties.StringAt("s2:processing_baseline") ?? properties.StringAt("sentinel:processing_baseline");
        if (platform.StartsWith("sentinel-2", StringComparison.Ordinal))
        {
            baseline ??= properties.StringAt("processing:version");
        }

        return properties.StringAt("landsat:correction") switch
        {
            ['L', '2', ..] when properties.StringAt("landsat:collection_number") == "02" => LandsatLevel2,
            ['L', '1', ..] when platform is [.., '8' or '9'] => LandsatLevel1,
            _ => OfBaseline(baseline),
        };
    }

    /// <param name="baseline">Such as 05.09 or 0509. Copies that ESA did not process have 99.99.</param>
    private static ReflectanceScale? OfBaseline(string? baseline)
    {
        if (!int.TryParse(baseline?.Replace(".", ""), CultureInfo.InvariantCulture, out var number) || number is < 100 or 9999)
        {
            return null;
        }

        return number >= FirstBaselineWithOffset ? TenThousandPlusThousand : TenThousand;
    }

    private static ReflectanceScale? OfSentinel2Band(string fileName, JsonNode? properties)
    {
        if (EsaFileName().IsMatch(fileName) && ProductName.Parse(fileName)?.Time >= FirstDayWithOffset)
        {
            return TenThousandPlusThousand;
        }

        var isSentinel2 = Sentinel2Band().IsMatch(fileName)
            || properties.StringAt("platform")?.StartsWith("sentinel-2", StringComparison.OrdinalIgnoreCase) == true;
        return isSentinel2 ? TenThousand with { IsOffsetKnown = false } : null;
    }

    [GeneratedRegex(@"\(raw\)|(?<![a-z])(tci|visual|true_?colou?r)(?![a-z])", AnyCase)]
    private static partial Regex Rescaled();

    /// <summary>
    /// Landsat Collection 1 reflectance, Theia, HLS, Planet's surface reflectance, and Earth Engine's harmonised Sentinel-2.
    /// </summary>
    [GeneratedRegex(
        @"(?<![a-z])((sr|toa)_band[0-9]|[FS]RE_B[0-9]|HLS\.?[LS]30|analytic(ms)?_sr(?![a-z]))|^HLS\."
            + "|[0-9]{8}T[0-9]{6}_[0-9]{8}T[0-9]{6}_T[0-9]{2}[A-Z]{3}",
        AnyCase)]
    private static partial Regex NamesTenThousand();

    [GeneratedRegex("(?<![a-z])(SR_B[0-9]|L[COTE]0[4-9]_L2S[PR]_)", AnyCase)]
    private static partial Regex NamesLandsatLevel2();

    [GeneratedRegex("(?<![a-z0-9])(L[CO]0[89]_L1|L[CO]8[0-9]{13})", AnyCase)]
    private static partial Regex NamesLandsatLevel1();

    [GeneratedRegex(@"(?<=S2[A-D]_.*_N)[0-9]{2}\.?[0-9]{2}(?![0-9])", AnyCase)]
    private static partial Regex BaselineInName();

    [GeneratedRegex("^T[0-9]{2}[A-Z]{3}_[0-9]{8}T[0-9]{6}_", AnyCase)]
    private static partial Regex EsaFileName();

    /// <summary>Sentinel-2 numbers its bands with two characters.</summary>
    [GeneratedRegex("(?<![a-z0-9])B(0[1-9]|8A)(?![a-z0-9])|^(T[0-9]{2}[A-Z]{3}_|S2[A-D]_)", AnyCase)]
    private static partial Regex Sentinel2Band();
}
