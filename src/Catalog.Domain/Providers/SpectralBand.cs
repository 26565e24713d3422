namespace Catalog.Domain.Providers;

/// <summary>The bands that tell cloud from ground. In lower case, these are STAC's common names.</summary>
internal enum SpectralBand
{
    Blue,
    Green,
    Red,
    Nir,
    Swir16,
    Swir22,
    Cirrus,
}

internal static class SpectralBands
{
    /// <summary>In the order of a picture's bands.</summary>
    public static IReadOnlyList<SpectralBand> Colours { get; } = [SpectralBand.Red, SpectralBand.Green, SpectralBand.Blue];

    /// <summary>What stands in for the colours of a sensor with no blue band.</summary>
    public static IReadOnlyList<SpectralBand> FalseColours { get; } = [SpectralBand.Nir, SpectralBand.Red, SpectralBand.Green];

    public static string CommonName(this SpectralBand band) => band.ToString().ToLowerInvariant();

    /// <summary>Whether there are enough of them for a picture, which is also enough for a spectral estimate.</summary>
    public static bool MakePicture(IReadOnlyCollection<SpectralBand> bands) =>
        Colours.All(bands.Contains) || FalseColours.All(bands.Contains);
}
