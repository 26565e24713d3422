using Catalog.Domain.Masks;

namespace Catalog.Domain.Fields;

/// <summary>
/// What a mask shows over a field, in percent of all the field's pixels: a half-imaged field is at most 50% clear.
/// Snow is clear, because the ground is in view.
/// </summary>
internal readonly record struct Shares(double Covered, double Clear, double Cloud, double Shadow, double Snow)
{
    internal const int Classes = (int)PixelClass.Snow + 1;

    private const int Decimals = 3;

    internal static Shares Of(ReadOnlySpan<long> pixelsByClass, double fieldPixels)
    {
        double Percent(long pixels) => pixels == 0 ? 0 : Math.Min(100, Math.Round(100 * pixels / fieldPixels, Decimals));

        var (cloud, shadow) = (pixelsByClass[(int)PixelClass.Cloud], pixelsByClass[(int)PixelClass.Shadow]);
        var snow = pixelsByClass[(int)PixelClass.Snow];
        var clear = pixelsByClass[(int)PixelClass.Clear] + snow;
        return new(Percent(clear + cloud + shadow), Percent(clear), Percent(cloud), Percent(shadow), Percent(snow));
    }
}
