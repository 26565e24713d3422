using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Cli.Import;

/// <summary>What the names of a local raster's bands tell, where the file's own name does not.</summary>
internal static partial class RasterBands
{
    /// <summary>Opens a raster to look at its header. Null if it cannot be: the service says why, if the file is sent.</summary>
    public static Raster? TryOpen(string path, IEnumerable<string> sideFiles)
    {
        try
        {
            // GDAL would wait for ever on a pipe.
            var raster = LocalPaths.LengthOf(path) > 0 ? Raster.Open(path, "raster") : null;
            raster?.SideFilesElsewhere = [.. sideFiles.Select(file => new NamedFile(file, Path.GetFileName(file)))];
            return raster;
        }
        catch (Exception error) when (error is InputException or SettingException)
        {
            return null;
        }
    }

    /// <summary>Whether the format is one whose bands have names.</summary>
    public static bool MayBeNamed(string path) => Path.GetExtension(path).ToLowerInvariant() is ".tif" or ".tiff" or ".img";

    public static List<string> NamesIn(string path)
    {
        using var raster = TryOpen(path, []);
        return raster is null ? [] : raster.BandNames;
    }

    /// <summary>The <see cref="ProductMasks.Rank"/> of the best mask among some bands.</summary>
    public static int? MaskRank(IEnumerable<string> names) => names.Min(name => ProductMasks.Rank($"{name}.tif"));

    /// <summary>Whether the descriptions of a file's bands show it to be an image.</summary>
    public static bool AreSpectral(List<string> names, string fileName) =>
        SpectralBands.MakePicture([.. BandNames.OfStack(names, Sensor.Of(fileName)).OfType<SpectralBand>()]);

    /// <summary>The numbers of the red, green and blue bands; null unless their names leave no doubt.</summary>
    /// <param name="platform">Tells what B3 is, which is red on Landsat 7 and green on Landsat 8.</param>
    public static int[]? Colours(List<string> names, string? platform)
    {
        var sensor = Sensor.Of(platform);
        var colours = names.ConvertAll(
            name => platform is null && OneDigitBand().IsMatch(name) ? null : BandNames.Of(name, sensor));
        var wanted = SpectralBands.Colours;

        // Three colours alone are a mask that was drawn in colour.
        return names.Count > wanted.Count && wanted.All(colour => colours.Count(found => found == colour) == 1)
            ? [.. wanted.Select(colour => colours.IndexOf(colour) + 1)]
            : null;
    }

    [GeneratedRegex("(b|band[ _]?)[0-9](?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex OneDigitBand();
}
