using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Clouds;

/// <summary>
/// A mask with its measures and the triangulation behind K, after Maltsev, Maglinets and Brezhnev (2020),
/// doi:10.21046/2070-7401-2020-17-5-35-44. All the geometry is in integers, so every machine gets the same result.
/// </summary>
public sealed record CloudAnalysis(RunMask Mask, Triangulation Triangulation, CloudMeasures Measures)
{
    /// <exception cref="InputException">The mask has no valid pixel, or more clouds than the limit.</exception>
    public static CloudAnalysis Of(RunMask mask, RasterGrid grid, CloudSettings? settings = null)
    {
        settings ??= CloudSettings.Default;
        settings.Validate();
        var valid = mask.ValidPixels;
        if (valid == 0)
        {
            throw new InputException(
                "mask",
                "The mask has no valid pixel: all of it is fill, so it has no cloud percent. Check the file and mask_format.");
        }

        // Labelling is one pass from top to bottom, which leaves a core free for the plots.
        var plots = Task.Run(() => ClearPlots.Percent(mask, grid, settings.PlotMetres));
        var clouds = CloudLabeller.Find(mask, settings.MinObjectPixels);
        var triangulation = new Triangulation(clouds, settings.ConcentrationRatio);
        var (concentrated, printed) = TriangleCoverage.Count(triangulation, mask);

        // Suitability follows from the rounded figures, so that it agrees with what a user sees and filters by.
        var (p, k) = (Percent(mask.Count(PixelClass.Cloud), valid), Percent(concentrated, valid));
        var measures = new CloudMeasures(
            p,
            k,
            Percent(printed, valid),
            clouds.Length,
            Percent(mask.Count(PixelClass.Shadow), valid),
            Percent(mask.Count(PixelClass.Snow), valid),
            plots.GetAwaiter().GetResult(),
            settings.SuitabilityOf(p, k))
        {
            ConcentrationRatio = settings.ConcentrationRatio,
            PlotMetres = settings.PlotMetres,
        };
        return new CloudAnalysis(mask, triangulation, measures);
    }

    private static double Percent(long part, long whole) => Math.Round(100.0 * part / whole, 4);
}
