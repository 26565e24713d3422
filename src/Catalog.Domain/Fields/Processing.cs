using System.Globalization;
using System.Text.RegularExpressions;

namespace Catalog.Domain.Fields;

/// <summary>
/// Which run of its provider's processor made a scene. Each mark of its age is null where the scene does not tell.
/// </summary>
/// <param name="Product">The satellite, level and tile: all that two processings of one acquisition share but the time.</param>
/// <param name="Version">Sentinel-2's baseline, Landsat's collection, or the version of HLS or Theia.</param>
/// <param name="IsFinal">False for Landsat's real-time tier.</param>
/// <param name="Made">When it was processed, as digits from the year to the day or the second.</param>
/// <param name="Sequence">Earth Search's count of a day's products, or Landsat's from before its collections.</param>
internal sealed partial record Processing(string Product, Version? Version, bool? IsFinal, string? Made, int? Sequence)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const string Stamp = "[0-9]{8}T[0-9]{6}";
    private const string Tile = "(?<tile>[0-9]{1,2}[A-Z]{3})";

    private static readonly string[] NameProperties = ["s2:product_uri", "landsat:product_id"];
    private static readonly string[] VersionProperties = ["s2:processing_baseline", "processing:version"];
    private static readonly string[] TimeProperties = ["s2:generation_time", "landsat:product_generated", "processing:datetime"];
    private static readonly string[] LevelProperties = ["s2:product_type", "product:type", "processing:level"];
    private static readonly string[] TileProperties = ["grid:code", "s2:mgrs_tile"];

    private static readonly Regex[] Conventions =
        [Sentinel2Product(), Sentinel2Granule(), EarthSearch(), Landsat(), LandsatPreCollection(), Hls(), Theia()];

    /// <summary>The properties that <see cref="Of"/> asks for.</summary>
    public static string[] Properties { get; } =
        ["platform", .. NameProperties, .. VersionProperties, .. TimeProperties, .. LevelProperties, .. TileProperties];

    /// <summary>Null when neither the id nor the properties say which product the scene is.</summary>
    public static Processing? Of(string id, Func<string, string?> property)
    {
        string? First(string[] names) => names.Select(property).FirstOrDefault(value => value is not null);

        var name = MatchOf(First(NameProperties) ?? id);
        if (!name.Success)
        {
            name = MatchOf(id);
        }

        string? Part(string group) => name.Groups[group].Success ? name.Groups[group].Value.ToUpperInvariant() : null;

        // Earth Search drops the zero of a UTM zone below 10.
        string?[] product = name.Success
            ? [Part("satellite"), Part("level") ?? "1", Part("tile")!.TrimStart('0')]
            : [property("platform"), First(LevelProperties), First(TileProperties)];
        if (product.Contains(null))
        {
            return null;
        }

        return new Processing(
            string.Join(' ', product).ToUpperInvariant(),
            VersionOf(Part("major") is { } major ? $"0{major}.{Part("minor") ?? "0"}" : First(VersionProperties)),
            Part("tier") is { } tier ? tier != "RT" : null,
            Part("made")?.Replace("T", "") ?? DigitsOf(First(TimeProperties)),
            Part("sequence") is { } sequence ? int.Parse(sequence, CultureInfo.InvariantCulture) : null);
    }

    /// <summary>The first mark that both have, and in which they differ, decides.</summary>
    public bool IsLaterThan(Processing other)
    {
        if (Version is not null && other.Version is not null && Version != other.Version)
        {
            return Version > other.Version;
        }

        if (IsFinal is { } isFinal && other.IsFinal == !isFinal)
        {
            return isFinal;
        }

        if (Made is not null && other.Made is not null)
        {
            return string.CompareOrdinal(Made, 0, other.Made, 0, Math.Min(Made.Length, other.Made.Length)) > 0;
        }

        return Sequence > other.Sequence;
    }

    private static Match MatchOf(string name) =>
        Conventions.Select(convention => convention.Match(name)).FirstOrDefault(match => match.Success, Match.Empty);

    /// <summary>Sen2Cor writes the baseline 99.99 when a user runs it, which says nothing of its age.</summary>
    private static Version? VersionOf(string? text)
    {
        var digits = text?.TrimStart('v', 'V', 'N') ?? "";
        return Version.TryParse(digits.Contains('.') ? digits : $"{digits}.0", out var version) && version.Major != 99
            ? version
            : null;
    }

    private static string? DigitsOf(string? time) =>
        DateTimeOffset.TryParse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var made)
            ? made.UtcDateTime.ToString("yyyyMMddHHmmss", CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(
        $"(?<satellite>S2[A-D])_MSI(?<level>L1C|L2A)_{Stamp}(_N(?<major>[0-9]{{2}})(?<minor>[0-9]{{2}}))?"
            + $"_R[0-9]{{3}}_T{Tile}(_(?<made>{Stamp}))?",
        AnyCase)]
    private static partial Regex Sentinel2Product();

    [GeneratedRegex(
        $"(?<satellite>S2[A-D])_(OPER|USER)_MSI_(?<level>L1C|L2A)_TL_[A-Z0-9_]{{4}}_(?<made>{Stamp})_A[0-9]{{6}}_T{Tile}"
            + @"(_N(?<major>[0-9]{2})\.(?<minor>[0-9]{2}))?",
        AnyCase)]
    private static partial Regex Sentinel2Granule();

    [GeneratedRegex(
        $"(?<satellite>S2[A-D])_T?{Tile}_[0-9]{{8}}(T[0-9]{{6}})?(_(?<sequence>[0-9]{{1,2}}))?_(?<level>L1C|L2A)", AnyCase)]
    private static partial Regex EarthSearch();

    /// <summary>L1GT becomes L1TP once ground control is at hand, so only the level's digit counts.</summary>
    [GeneratedRegex(
        "L[COTEM]0(?<satellite>[1-9])_(L(?<level>[12])[A-Z]{2}|(?<level>CU|AK|HI))_(?<tile>[0-9]{6})_[0-9]{8}"
            + "(_(?<made>[0-9]{8}))?_(?<major>0[0-9])(_(?<tier>T1|T2|RT))?",
        AnyCase)]
    private static partial Regex Landsat();

    /// <summary>The empty group gives these the version 0, which comes before every collection.</summary>
    [GeneratedRegex("L[COTEM](?<satellite>[1-9])(?<tile>[0-9]{6})[0-9]{7}[A-Z]{3}(?<major>)(?<sequence>[0-9]{2})", AnyCase)]
    private static partial Regex LandsatPreCollection();

    [GeneratedRegex(
        $@"(?<level>HLS(-VI)?)\.(?<satellite>[LS]30)\.T{Tile}\.[0-9]{{7}}(T[0-9]{{6}})?\.v(?<major>[0-9])\.(?<minor>[0-9])",
        AnyCase)]
    private static partial Regex Hls();

    [GeneratedRegex(
        "(?<satellite>SENTINEL2[A-D]|LANDSAT[0-9]|VENUS|SPOT[0-9])[A-Z0-9-]*_[0-9]{8}-[0-9]{6}-[0-9]{3}_(?<level>L[1-3][A-Z])"
            + "_(?<tile>[A-Z0-9-]+)_[A-Z]_V(?<major>[0-9]{1,2})-(?<minor>[0-9]{1,2})",
        AnyCase)]
    private static partial Regex Theia();
}
