namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// The Rec. 601 brightness of a pixel. The weights are whole numbers, so that equal pixels have exactly equal luma.
/// </summary>
internal static class Luma
{
    public const uint Red = 299;
    public const uint Green = 587;
    public const uint Blue = 114;
    public const double Total = 1000;

    public static double Of(double red, double green, double blue) => (Red * red + Green * green + Blue * blue) / Total;

    public static int Rounded(byte red, byte green, byte blue) => (int)((Red * red + Green * green + Blue * blue + 500) / 1000);
}
