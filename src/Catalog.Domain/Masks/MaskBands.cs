using Catalog.Domain.Text;

namespace Catalog.Domain.Masks;

/// <summary>The bands of a raster that hold its mask. The first band of a stack is never taken for it by default.</summary>
/// <param name="Numbers">Counted from 1, in the order that the format has them.</param>
/// <param name="TellingName">The name that tells the format: the band's, or else the file's.</param>
/// <param name="IsColour">Whether the three bands are red, green and blue, which make one value together.</param>
internal sealed record MaskBands(int[] Numbers, string TellingName, bool IsColour = false)
{
    private const string Field = "mask_band";

    /// <param name="names">Each band's name, or an empty string. An alpha band is left out.</param>
    /// <param name="statedBand">The sender's <c>mask_band</c>: a number or a name.</param>
    /// <exception cref="InputException">It is a stack, and nothing tells which band to read.</exception>
    public static MaskBands Choose(IReadOnlyList<string> names, string? statedBand, MaskFormat? stated, string fileName)
    {
        var ofFile = stated ?? Suggested(fileName).FirstOrDefault();
        if (statedBand is not null)
        {
            var number = Find(names, statedBand.Trim());
            var ofBand = Suggested(names[number - 1]).FirstOrDefault();
            var format = stated ?? ofBand ?? ofFile;
            var count = format?.BandCount ?? 1;
            if (number + count - 1 > names.Count)
            {
                throw new InputException(
                    Field, $"{format} has {count} bands, and mask_band names the first of them. The file has {List(names)}.");
            }

            return new([.. Enumerable.Range(number, count)], ofBand is null ? fileName : names[number - 1]);
        }

        if (names.Count == 1)
        {
            return new([1], ofFile is null && Suggested(names[0]).Count > 0 ? names[0] : fileName);
        }

        if (ByName(names, stated, ofFile) is { } named)
        {
            return named;
        }

        if (names.Count == ofFile?.BandCount)
        {
            return new([.. Enumerable.Range(1, names.Count)], fileName);
        }

        return names.Count == 3 && ofFile is { BandCount: 1 } ? new([1, 2, 3], fileName, IsColour: true) : throw Unsettled(names);
    }

    public static InputException Unsettled(IReadOnlyList<string> names) => new(
        Field,
        $"The file has {List(names)}, and nothing tells which one is the mask. "
        + "If one is, set mask_band (--mask-band) to its number or name.");

    private static List<MaskFormat> Suggested(string name) => MaskFormats.Suggested(new MaskName(name));

    private static int Find(IReadOnlyList<string> names, string band)
    {
        var isNumber = int.TryParse(band, out var wanted);
        var matches = Numbered(names)
            .Where(number => isNumber ? number == wanted : band.Equals(names[number - 1], StringComparison.OrdinalIgnoreCase))
            .ToArray();
        return matches is [var only]
            ? only
            : throw new InputException(Field, $"mask_band {Quoting.Quote(band)} is not just one of the file's {List(names)}.");
    }

    /// <summary>Null when no band's name points to a mask.</summary>
    private static MaskBands? ByName(IReadOnlyList<string> names, MaskFormat? stated, MaskFormat? ofFile)
    {
        if (stated is null)
        {
            // The file's name goes first. QA60 goes last, since Earth Engine left it empty for two years.
            var formats = MaskFormats.All.OrderBy(format => format != ofFile).ThenBy(format => format == Formats.Sentinel2.Qa60);
            return formats.Select(format => BandsOf(format, names)).FirstOrDefault(bands => bands is not null);
        }

        if (BandsOf(stated, names) is { } own)
        {
            return own;
        }

        // A sender's own mask has a name like cloud_mask. Lists of values may also be meant for a provider's mask.
        var masks = Numbered(names).Where(number => IsSomeMask(names[number - 1], stated)).ToArray();
        return masks is [var only] && stated.BandCount == 1 ? new(masks, names[only - 1]) : null;
    }

    private static MaskBands? BandsOf(MaskFormat format, IReadOnlyList<string> names)
    {
        if (format.BandCount > 1)
        {
            var found = format.BandWords
                .Select(word => Numbered(names).Where(number => new MaskName(names[number - 1]).Has($"_{word}_")).ToArray())
                .ToList();
            return found.TrueForAll(bands => bands.Length == 1) ? new([.. found.Select(bands => bands[0])], format.Name) : null;
        }

        return Numbered(names).Where(number => Suggested(names[number - 1]).Contains(format)).ToArray() switch
        {
            [] => null,
            [var only] => new([only], names[only - 1]),

            // Several dates of one mask, perhaps.
            _ => throw Unsettled(names),
        };
    }

    private static bool IsSomeMask(string band, MaskFormat stated)
    {
        var name = new MaskName(band);
        if (Suggested(band).Count > 0)
        {
            return stated.IsListedByUser;
        }

        return name.Is("MASK") || name.Is("QA") || name.Has("_CLOUD");
    }

    private static IEnumerable<int> Numbered(IReadOnlyList<string> names) => Enumerable.Range(1, names.Count);

    private static string List(IReadOnlyList<string> names)
    {
        const int MostListed = 24;
        var count = names.Count == 1 ? "1 band" : $"{names.Count} bands";
        var listed = names.Take(MostListed)
            .Select((name, index) => name == "" ? $"{index + 1}" : $"{index + 1} {Quoting.Quote(name)}");
        return names.All(name => name == "") ? count : $"{count} ({string.Join(", ", listed)})";
    }
}
