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
            && (BandNames.MayBeVisible(fileName)
                || TrueColour().IsMatch(stem) || Composite().IsMatch(stem) || Preview().IsMatch(stem));
    }

    /// <summary>Whether <see cref="WithBandsToEstimate"/> could choose this file as one band.</summary>
    public static bool IsBand(string fileName) =>
        IsRaster(fileName) && !ProviderMask().IsMatch(Stem(fileName)) && BandNames.MayBeSpectral(fileName);

    public static bool IsTrueColour(string fileName) => TrueColour().IsMatch(Stem(fileName)) && !IsBand(fileName);

    /// <summary>Whether the file was made to be looked at.</summary>
    public static bool IsPicture(string fileName) => IsTrueColour(fileName) || Preview().IsMatch(Stem(fileName));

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
        var files = FinestFirst(paths.Where(path => IsCandidate(Path.GetFileName(path))));
        var full = files.FindAll(path => !Preview().IsMatch(Stem(path)));
        var red = full.Find(path => ColourOf(path) == SpectralBand.Red);
        string?[] bands = [red, SameGrid(full, red, SpectralBand.Green), SameGrid(full, red, SpectralBand.Blue)];
        string?[][] choices =
        [
            [full.Find(path => TrueColour().IsMatch(Stem(path)))],
            bands,
            [StackAmong(full)],
            [red],
            [files.Except(full).FirstOrDefault()],
        ];
        return [.. Array.Find(choices, choice => !choice.Contains(null))?.OfType<string>() ?? []];
    }

    /// <summary>The files of a scene with no mask: its picture, and the finest file of each band or else a stack.</summary>
    /// <param name="product">The product's name or platform, which tells its sensor where the files' names do not.</param>
    public static IReadOnlyList<string> WithBandsToEstimate(IReadOnlyCollection<string> paths, string? product)
    {
        var picture = Pick(paths);
        var full = FinestFirst(paths.Where(path => !Preview().IsMatch(Stem(path))));
        var files = full.FindAll(path => IsBand(Path.GetFileName(path)));
        List<string> names = [.. files.Select(Stem)];
        var sensor = Sensor.Of([.. names, product]) is var named && named != Sensor.Unknown ? named : Sensor.WithBands(names);
        var bands = files.ToLookup(path => BandNames.Of(Stem(path), sensor));
        List<SpectralBand> found = [.. Enum.GetValues<SpectralBand>().Where(band => bands.Contains(band))];
        var trueColour = picture.Where(path => IsTrueColour(Path.GetFileName(path))).ToList();
        if (found.Contains(SpectralBand.Nir) && SpectralBands.MakePicture(found))
        {
            // The colours lead, as they do for a scene with a mask.
            var order = SpectralBands.Colours.Intersect(found).Union(found);
            return [.. trueColour, .. order.Select(band => bands[band].First())];
        }

        var stack = StackAmong(full.FindAll(path => IsCandidate(Path.GetFileName(path)) && !IsPicture(Path.GetFileName(path))));
        return trueColour.Count > 0 && stack is not null ? [.. trueColour, stack] : picture;
    }

    private static List<string> FinestFirst(IEnumerable<string> paths) =>
    [
        .. paths.OrderBy(ResolutionOf, StringComparer.Ordinal)
            .ThenBy(path => Stem(path).Contains("small", StringComparison.OrdinalIgnoreCase))
            .ThenBy(path => path, StringComparer.Ordinal),
    ];

    /// <summary>Null for a product that is cut into tiles, none of which is the whole scene.</summary>
    private static string? StackAmong(List<string> files) =>
        files.Exists(path => LaterTile().IsMatch(Stem(path))) ? null : files.Find(path => Composite().IsMatch(Stem(path)));

    private static string Stem(string path) => Path.GetFileNameWithoutExtension(path);

    private static string ResolutionOf(string path) => Resolution().Match(Stem(path)).Value;

    private static string? SameGrid(List<string> files, string? red, SpectralBand colour) =>
        red is null ? null : files.Find(path => ColourOf(path) == colour && ResolutionOf(path) == ResolutionOf(red));

    private static SpectralBand? ColourOf(string path) =>
        BandNames.MayBeVisible(path) ? BandNames.OfFile(Path.GetFileName(path)) : null;

    [GeneratedRegex(@"\.(tiff?|jp2|img|png|jpe?g)$", AnyCase)]
    private static partial Regex RasterExtension();

    [GeneratedRegex("(?<![a-z])(tci|visual|true_?colou?r|rgb)(?![a-z])", AnyCase)]
    private static partial Regex TrueColour();

    [GeneratedRegex("(?<![a-z])(analytic(ms)?|image|imagery)(?![a-z])|^img_.*_r[0-9]+c[0-9]+$", AnyCase)]
    private static partial Regex Composite();

    [GeneratedRegex("(?<![a-z])(pvi|ql|qkl|quicklook|preview|browse|thumb(nail)?)(?![a-z])|^hls.*v[0-9]\\.[0-9]$", AnyCase)]
    private static partial Regex Preview();

    /// <summary>Masks that are named after a band: ESA's, and Theia's of saturated and defective pixels.</summary>
    [GeneratedRegex("(?<![a-z])msk_|_(sat|dfp)_b[0-9]", AnyCase)]
    private static partial Regex ProviderMask();

    [GeneratedRegex(
        "(?<![a-z0-9])(b(and)?[0-9]{1,2}a?|msk|aot|wvp|snw|qa|st|sr|[sv][az]a|vcid|ang|icon|red.?edge[1-3]?"
            + "|(atb|dfp|dtf|edg|iab|iao|mg2|sat)_(r[12]|xs))(?![a-z0-9])",
        AnyCase)]
    private static partial Regex OtherLayer();

    [GeneratedRegex("(?<=_)[0-9]{2}m$", AnyCase)]
    private static partial Regex Resolution();

    [GeneratedRegex("_r(1c2|2c1)$", AnyCase)]
    private static partial Regex LaterTile();
}
