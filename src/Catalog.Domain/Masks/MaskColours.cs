using System.Text.Json.Nodes;

namespace Catalog.Domain.Masks;

/// <summary>How a mask is drawn. The classes differ in lightness, and so read with any colour vision.</summary>
internal static class MaskColours
{
    /// <summary>By <see cref="PixelClass"/>. Fill is never drawn.</summary>
    public static IReadOnlyList<Colour> All { get; } =
        [default, new(0x4A, 0x70, 0x66), new(0xFF, 0xFF, 0xFF), new(0x14, 0x1B, 0x2D), new(0x56, 0xB4, 0xE9)];

    /// <summary>The <c>classification:</c> members of a raster that holds the numbers of our classes.</summary>
    public static JsonObject ToStac()
    {
        var members = MaskLegend.Numbered(fill: 0, "fill", "clear", "cloud", "shadow", "snow").ToStac();
        foreach (var (entry, colour) in members["classification:classes"]!.AsArray().Zip(All).Skip(1))
        {
            entry!["color_hint"] = $"{colour.Red:X2}{colour.Green:X2}{colour.Blue:X2}";
        }

        return members;
    }
}
