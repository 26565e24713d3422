namespace Catalog.Domain.Masks.Formats;

/// <summary>The colours in which the scene classification is drawn.</summary>
internal static class SclColours
{
    /// <summary>Allows for colours that were given as fractions and rounded.</summary>
    private const int Levels = 3;

    /// <summary>By class: the colours of Copernicus Browser, and the older ones of Sentinel Hub.</summary>
    private static readonly Colour[][] Palettes =
    [
        [
            new(0, 0, 0), new(255, 0, 0), new(47, 47, 47), new(100, 50, 0), new(0, 160, 0), new(255, 230, 90),
            new(0, 0, 255), new(128, 128, 128), new(192, 192, 192), new(255, 255, 255), new(100, 200, 255), new(255, 150, 255),
        ],
        [
            new(0, 0, 0), new(255, 0, 4), new(134, 134, 134), new(119, 76, 11), new(16, 211, 45), new(255, 255, 83),
            new(0, 0, 255), new(129, 129, 129), new(192, 192, 192), new(242, 242, 242), new(187, 197, 236), new(83, 255, 250),
        ],
    ];

    public static int? ClassOf(Colour colour)
    {
        // Classes that were saved as the grey levels of a colour picture.
        if (colour.Red <= 11 && colour == new Colour(colour.Red, colour.Red, colour.Red))
        {
            return colour.Red;
        }

        foreach (var palette in Palettes)
        {
            if (Array.FindIndex(palette, standard => standard.IsNear(colour, Levels)) is >= 0 and var value)
            {
                return value;
            }
        }

        return null;
    }
}
