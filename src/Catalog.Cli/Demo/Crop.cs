using System.Numerics;

namespace Catalog.Cli.Demo;

/// <summary>What grows on a parcel, as its colour from above on some days of the year.</summary>
internal sealed record Crop(string Name, params (int Day, int Rgb)[] Colours)
{
    public static Crop Woodland { get; } = new("woodland", (90, 0x4A4F38), (130, 0x2C4A28), (250, 0x263F26), (300, 0x5A5230));

    /// <summary>Each as often as it is sown.</summary>
    public static Crop[] Rotation { get; } = MakeRotation();

    public Vector3 ColourOn(int day)
    {
        var next = Array.FindIndex(Colours, colour => colour.Day > day);
        if (next <= 0)
        {
            return ToVector(Colours[next == 0 ? 0 : ^1].Rgb);
        }

        var (from, to) = (Colours[next - 1], Colours[next]);
        return Vector3.Lerp(ToVector(from.Rgb), ToVector(to.Rgb), (float)(day - from.Day) / (to.Day - from.Day));
    }

    public static Vector3 ToVector(int rgb) => new(rgb >> 16, (rgb >> 8) & 0xFF, rgb & 0xFF);

    private static Crop[] MakeRotation()
    {
        Crop wheat = new("wheat", (90, 0x527440), (140, 0x3C6634), (180, 0xB09C5C), (200, 0xC4B088), (250, 0x86705A));
        Crop barley = new("barley", (90, 0x62804A), (130, 0x4E7A40), (165, 0xBCAA6C), (190, 0xB8A484), (230, 0x76624E));
        Crop maize = new("maize", (120, 0x8A745C), (160, 0x667444), (195, 0x30582E), (235, 0x446232), (275, 0xA08E62));
        Crop sunflower = new("sunflower", (115, 0x786450), (165, 0x4E703A), (192, 0x8C9238), (225, 0x686838), (255, 0x64523E));
        Crop rapeseed = new("rapeseed", (90, 0x567C42), (115, 0xBCB840), (145, 0x5E7E42), (178, 0x9C8C5E), (225, 0x806C56));
        Crop alfalfa = new(
            "alfalfa", (90, 0x587446), (135, 0x3A6838), (150, 0x7E8A58), (195, 0x44703C), (215, 0x868C5C), (260, 0x4C7040));
        return [wheat, wheat, wheat, maize, maize, maize, sunflower, sunflower, barley, rapeseed, alfalfa, alfalfa];
    }
}
