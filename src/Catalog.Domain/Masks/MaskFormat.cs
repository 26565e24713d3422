namespace Catalog.Domain.Masks;

/// <summary>
/// How one kind of mask spells cloud, and how to tell that a file is of that kind. See <see cref="MaskFormats"/>.
/// </summary>
public sealed class MaskFormat
{
    internal MaskFormat(string name, Func<int, PixelClass> classify)
    {
        Name = name;
        Classify = classify;
    }

    /// <summary>The value of <c>mask_format</c> that selects this format.</summary>
    public string Name { get; }

    /// <summary>False when the file cannot tell fill from clear sky, so that the valid area must come from a footprint.</summary>
    public bool MarksFill { get; internal init; } = true;

    /// <summary>
    /// For a format with a band for each class: the tests whose results, first test in bit 0, make the value to classify.
    /// Empty when the value is simply the first band's.
    /// </summary>
    public IReadOnlyList<BandTest> BandTests { get; internal init; } = [];

    internal Func<int, PixelClass> Classify { get; }

    /// <summary>Whether the provider ever writes a value. Other values betray a file of another format.</summary>
    internal Func<int, bool> Expects { get; init; } = _ => true;

    /// <summary>The share of valid pixels that may hold unexpected values, as resampled and lossy copies do.</summary>
    internal double Tolerance { get; init; } = 0.001;

    /// <summary>Null where the values' meaning varies from file to file, or lies in several bands.</summary>
    internal MaskLegend? Legend { get; init; }

    internal bool NeedsSixteenBits { get; init; }

    /// <summary>Whether 0 is clear sky, so that the zeros which a clip pads with cannot be told from it.</summary>
    internal bool ZeroMayBePadding { get => field || !MarksFill; init; }

    /// <summary>Whether the provider itself writes clear sky beyond the edge of the swath.</summary>
    internal bool HidesSwathEdge { get; init; }

    /// <summary>Whether a customary nodata value that the format has no use for is fill, even with no tag.</summary>
    internal bool TakesUntaggedPadding { get; init; } = true;

    /// <summary>Whether the sender listed the values, which settles what those mean whatever the file's tags say.</summary>
    internal bool IsListedByUser { get; init; }

    /// <summary>A warning that every mask read with this variant of a format gets.</summary>
    internal string? Warning { get; init; }

    /// <summary>The format to use instead for a raster of real numbers.</summary>
    internal MaskFormat? ForReals { get; init; }

    /// <summary>The format to use instead when an edge mask tells the fill, and 255 is not tagged as nodata.</summary>
    internal MaskFormat? BesideEdgeMask { get; init; }

    /// <summary>Real values are multiplied by this and rounded down. With 0, they must be whole numbers.</summary>
    internal int StepsPerUnit { get; init; }

    /// <summary>For a format that is often drawn in colours: the value that a colour stands for, if any.</summary>
    internal Func<Colour, int?>? FromColour { get; init; }

    /// <summary>For a format with a band for each class: a word in each band's name, by which it is found in a stack.</summary>
    internal IReadOnlyList<string> BandWords { get; init; } = [];

    internal int BandCount => Math.Max(1, BandWords.Count);

    internal Func<MaskName, NameMatch> Matches { get; init; } = _ => NameMatch.None;

    /// <summary>
    /// For a format whose meaning depends on the values that occur: the variant that applies, given the nodata tag.
    /// </summary>
    internal Func<ValueCounts, int?, MaskFormat>? Variant { get; init; }

    public override string ToString() => Name;

    /// <summary>The class of a pixel that is not fill.</summary>
    internal static PixelClass ClassOf(bool cloud, bool shadow = false, bool snow = false) =>
        cloud ? PixelClass.Cloud : shadow ? PixelClass.Shadow : snow ? PixelClass.Snow : PixelClass.Clear;
}

/// <summary>
/// True for a pixel whose value in <paramref name="Band"/>, counted from 1, has any of <paramref name="Bits"/> set.
/// </summary>
public readonly record struct BandTest(int Band, byte Bits = 0xFF);

internal readonly record struct Colour(int Red, int Green, int Blue)
{
    public bool IsNear(Colour other, int levels) =>
        Math.Abs(Red - other.Red) <= levels && Math.Abs(Green - other.Green) <= levels && Math.Abs(Blue - other.Blue) <= levels;
}

internal static class BitFields
{
    public static bool Bit(this int value, int position) => ((value >> position) & 1) != 0;

    /// <summary>A two-bit confidence: 0 none, 1 low, 2 medium, 3 high.</summary>
    public static int Confidence(this int value, int position) => (value >> position) & 3;
}
