using Catalog.Domain.Clouds;

namespace Catalog.Infrastructure.Scenes;

/// <summary>
/// What a cloud result was made from. It tells how much of it new settings leave standing, and how to draw its pictures.
/// </summary>
/// <param name="Runs">A fingerprint of what the stored mask depends on: method, files and an estimate's settings.</param>
/// <param name="PixelMetres">The one thing about the mask's grid that its stored tiles do not tell.</param>
internal sealed record CloudBasis(
    string Runs, int MinObjectPixels, string ConcentrationRatio, double PlotMetres, double? PixelMetres)
{
    public static CloudBasis Of(string runs, CloudSettings settings, double? pixelMetres) =>
        new(runs, settings.MinObjectPixels, settings.ConcentrationRatio, settings.PlotMetres, pixelMetres);

    /// <summary>Settings that give the same measures. Their limits are the default ones.</summary>
    public CloudSettings ToSettings() =>
        new() { MinObjectPixels = MinObjectPixels, ConcentrationRatio = ConcentrationRatio, PlotMetres = PlotMetres };
}
