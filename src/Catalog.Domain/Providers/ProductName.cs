using System.Globalization;
using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>What a provider's file or folder name tells of its scene.</summary>
/// <param name="Id">The product's id, in the provider's own letter case. All files of a product give the same one.</param>
/// <param name="Time">The acquisition in UTC; midnight where the name holds only the day.</param>
/// <param name="Platform">As STAC spells it, such as <c>landsat-8</c>.</param>
internal sealed partial record ProductName(string Id, DateTimeOffset? Time, string? Platform)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const string Start = "(?<![a-z0-9])";
    private const string Stamp = "[0-9]{8}T[0-9]{6}";

    private static readonly (Regex Pattern, Func<Match, ProductName> Read)[] Conventions =
    [
        (LandsatCollection(), Landsat),
        (LandsatPreCollection(), Landsat),
        (Sentinel2Product(), Sentinel2),
        (Sentinel2Granule(), Granule),
        (Sentinel2Cog(), Sentinel2),
        (Sentinel2File(), Sentinel2),
        (HarmonizedLandsatSentinel(), Hls),
        (PlanetScope(), Planet),
    ];

    /// <summary>Null when the name follows no convention we know, or holds a date that does not exist.</summary>
    public static ProductName? Parse(string fileName)
    {
        var name = fileName[(fileName.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        foreach (var (pattern, read) in Conventions)
        {
            if (pattern.Match(name) is { Success: true } match && read(match) is { Time: not null } product)
            {
                // Patches cut from one product are told apart only by what stands before its name.
                return product with { Id = name[..match.Index] + product.Id };
            }
        }

        return null;
    }

    private static ProductName Landsat(Match match) =>
        new(Upper(match), TimeIn(match), $"landsat-{match.Groups["satellite"].Value}");

    private static ProductName Sentinel2(Match match) => new(Upper(match), TimeIn(match), Sentinel2Platform(match));

    /// <summary>
    /// A granule's name holds when it was processed, which may be years late, but its orbit dates the acquisition.
    /// </summary>
    private static ProductName Granule(Match match)
    {
        var (unit, tile) = (Upper(match, "unit"), Upper(match, "tile"));
        var orbit = int.Parse(match.Groups["orbit"].ValueSpan, CultureInfo.InvariantCulture);
        var level = match.Groups["level"].Success ? Upper(match, "level") : "L1C";
        var made = $"{Upper(match, "site")}_{Upper(match, "time")}";
        return new(
            $"S2{unit}_{Upper(match, "class")}_MSI_{level}_TL_{made}_A{orbit:D6}_T{tile}{Upper(match, "baseline")}",
            TimeIn(match) is { } processed ? Sentinel2Orbits.Overpass(unit[0], orbit, tile[2], processed) : null,
            Sentinel2Platform(match));
    }

    private static ProductName Hls(Match match) =>
        new($"HLS.{Upper(match, "granule")}.v{match.Groups["version"].Value}", TimeIn(match), null);

    private static ProductName Planet(Match match) =>
        new(match.Value.ToLowerInvariant(), TimeIn(match), match.Groups["satellite"].Value.ToLowerInvariant());

    private static string? Sentinel2Platform(Match match) =>
        match.Groups["unit"].Success ? $"sentinel-2{match.Groups["unit"].Value.ToLowerInvariant()}" : null;

    private static string Upper(Match match, string group = "0") => match.Groups[group].Value.ToUpperInvariant();

    /// <summary>Reads a day as yyyyMMdd or as a year and its day number, and then a time of day if there is one.</summary>
    private static DateTimeOffset? TimeIn(Match match)
    {
        var parts = Upper(match, "time").Split('T', '_');
        var day = parts[0].Length == 7 ? parts[0].Insert(4, "-") : parts[0];
        try
        {
            return Instants.Parse(parts.Length > 1 ? $"{day}T{parts[1]}" : day, "name");
        }
        catch (InputException)
        {
            return null;
        }
    }

    [GeneratedRegex(
        Start + "L[COTEM]0(?<satellite>[1-9])_(L[12][A-Z]{2}|CU|AK|HI)_[0-9]{6}_"
            + "(?<time>[0-9]{8})(_[0-9]{8})?_0[0-9](_(T1|T2|RT))?",
        AnyCase)]
    private static partial Regex LandsatCollection();

    [GeneratedRegex(Start + "L[COTEM](?<satellite>[1-9])[0-9]{6}(?<time>[0-9]{7})[A-Z]{3}[0-9]{2}", AnyCase)]
    private static partial Regex LandsatPreCollection();

    [GeneratedRegex(
        Start + $"S2(?<unit>[A-D])_MSIL(1C|2A)_(?<time>{Stamp})(_N[0-9]{{4}})?_R[0-9]{{3}}_T[0-9]{{2}}[A-Z]{{3}}_{Stamp}",
        AnyCase)]
    private static partial Regex Sentinel2Product();

    [GeneratedRegex(
        Start + "S2(?<unit>[A-D])_(?<class>OPER|USER)_([A-Z]{3}_(?<level>L1C|L2A)_TL|MSK_[A-Z]{6})_(?<site>[A-Z0-9_]{4})_"
            + $"(?<time>{Stamp})_A(?<orbit>[0-9]{{6}})_T(?<tile>[0-9]{{2}}[C-X][A-Z]{{2}})"
            + @"(?<baseline>_N[0-9]{2}\.[0-9]{2})?",
        AnyCase)]
    private static partial Regex Sentinel2Granule();

    /// <summary>The ids of the cloud-optimised copies, such as S2A_33TWM_20230818_0_L2A.</summary>
    [GeneratedRegex(
        Start + "S2(?<unit>[A-D])_T?[0-9]{1,2}[A-Z]{3}_(?<time>[0-9]{8}(T[0-9]{6})?)(_[0-9]{1,2})?_L(1C|2A)", AnyCase)]
    private static partial Regex Sentinel2Cog();

    /// <summary>A band or mask inside a SAFE product, such as T29UNU_20221005T115411_SCL_20m.jp2.</summary>
    [GeneratedRegex(Start + $"(L2A_)?T[0-9]{{2}}[A-Z]{{3}}_(?<time>{Stamp})", AnyCase)]
    private static partial Regex Sentinel2File();

    [GeneratedRegex(
        Start + @"HLS(-VI)?\.(?<granule>[LS]30\.T[0-9]{2}[A-Z]{3}\.(?<time>[0-9]{7}(T[0-9]{6})?))\.v(?<version>[0-9]\.[0-9])",
        AnyCase)]
    private static partial Regex HarmonizedLandsatSentinel();

    [GeneratedRegex("^(?<time>20[0-9]{6}_[0-9]{6})(_[0-9]{1,2})?_(?<satellite>[0-9a-f]{4})(?![a-z0-9])", AnyCase)]
    private static partial Regex PlanetScope();
}
