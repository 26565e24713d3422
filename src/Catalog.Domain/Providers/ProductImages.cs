using System.Text.RegularExpressions;

namespace Catalog.Domain.Providers;

/// <summary>Tells a product's imagery by its names, and picks the one picture that image metrics are computed on.</summary>
internal static partial class ProductImages
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>Whether <see cref="Pick"/> could choose this file.</summary>
    public static bool IsCandidate(string fileName)
    {
        var stem = Stem(fileName);
        return IsRaster(fileName)
            && !ProviderMask().IsMatch(stem)
            && (TrueColour().IsMatch(stem) || Band().IsMatch(stem) || Composite().IsMatch(stem) || Preview().IsMatch(stem));
    }

    public static bool IsRaster(string fileName) => RasterExtension().IsMatch(fileName);

    /// <summary>A band, angle grid or quality layer that is known to be neither the picture nor the cloud mask.</summary>
    public static bool IsOtherLayer(string fileName) =>
        !IsCandidate(fileName) && OtherLayer().IsMatch(Path.GetFileNameWithoutExtension(fileName));

    /// <summary>
    /// A true-colour file; else the red, green and blue bands, in that order; else a multi-band file, the red band, or a preview.
    /// Among equals the finest resolution wins.
    /// </summary>
    public static IReadOnlyList<string> Pick(IEnumerable<string> paths)
    {
        var files = paths.Where(path => IsCandidate(Path.GetFileName(path)))
            .OrderBy(ResolutionOf, StringComparer.Ordinal)
            .ThenBy(path => Stem(path).Contains("small", StringComparison.OrdinalIgnoreCase))
            .ThenBy(path => path, StringComparer.Ordinal)
            .ToList();
        var full = files.FindAll(path => !Preview().IsMatch(Stem(path)));
        var red = full.Find(path => ColourOf(path) == "red");
        string?[] bands = [red, SameGrid(full, red, "green"), SameGrid(full, red, "blue")];
        var isTiled = full.Exists(path => LaterTile().IsMatch(Stem(path)));
        string?[][] choices =
        [
            [full.Find(path => TrueColour().IsMatch(Stem(path)))],
            bands,
            [isTiled ? null : full.Find(path => Composite().IsMatch(Stem(path)))],
            [red],
            [files.Except(full).FirstOrDefault()],
        ];
        return [.. Array.Find(choices, choice => !choice.Contains(null))?.OfType<string>() ?? []];
    }

    private static string Stem(string path) => Path.GetFileNameWithoutExtension(path);

    private static string ResolutionOf(string path) => Resolution().Match(Stem(path)).Value;

    private static string? SameGrid(List<string> files, string? red, string colour) =>
        red is null ? null : files.Find(path => ColourOf(path) == colour && ResolutionOf(path) == ResolutionOf(red));

    /// <summary>
    /// Landsat 4 to 7 number their bands one lower than Landsat 8, 9 and Sentinel-2, which start with a coastal band.
    /// </summary>
    private static string? ColourOf(string path)
    {
        var band = Band().Match(Stem(path));
        if (!band.Groups["number"].Success)
        {
            return band.Groups["colour"].Value.ToLowerInvariant();
        }

        var number = band.Groups["number"].Value[0] - '0' + (ThematicMapper().IsMatch(Stem(path)) ? 1 : 0);
        return number switch { 4 => "red", 3 => "green", 2 => "blue", _ => null };
    }

    [GeneratedRegex(@"\.(tiff?|jp2|img|png|jpe?g)$", AnyCase)]
    private static partial Regex RasterExtension();

    [GeneratedRegex("(?<![a-z])(tci|visual|true_?colou?r|rgb)(?![a-z])", AnyCase)]
    private static partial Regex TrueColour();

    [GeneratedRegex(
        "(?<![a-z0-9])(b|band)0?(?<number>[1-4])(_[0-9]{2}m)?$|(?<![a-z])(?<colour>red|green|blue)(?![a-z])", AnyCase)]
    private static partial Regex Band();

    [GeneratedRegex("(?<![a-z])(analytic(ms)?|image|imagery)(?![a-z])|^img_.*_r[0-9]+c[0-9]+$", AnyCase)]
    private static partial Regex Composite();

    [GeneratedRegex("(?<![a-z])(pvi|ql|quicklook|preview|browse|thumb(nail)?)(?![a-z])|^hls.*v[0-9]\\.[0-9]$", AnyCase)]
    private static partial Regex Preview();

    [GeneratedRegex("(?<![a-z])msk_", AnyCase)]
    private static partial Regex ProviderMask();

    [GeneratedRegex(
        "(?<![a-z0-9])(b[0-9]{1,2}a?|msk|aot|wvp|snw|qa|st|sr|[sv][az]a|vcid|ang|icon)(?![a-z0-9])", AnyCase)]
    private static partial Regex OtherLayer();

    [GeneratedRegex("(?<=_)[0-9]{2}m$", AnyCase)]
    private static partial Regex Resolution();

    [GeneratedRegex("_r(1c2|2c1)$", AnyCase)]
    private static partial Regex LaterTile();

    [GeneratedRegex("(?<![a-z])L[TE]?0?[457]", AnyCase)]
    private static partial Regex ThematicMapper();
}
