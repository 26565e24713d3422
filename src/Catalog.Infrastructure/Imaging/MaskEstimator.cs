using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Estimates a mask from an image: from reflectance where the bands allow it, and else from the picture.</summary>
internal static class MaskEstimator
{
    /// <param name="staged">The picture, if the caller has decoded it already.</param>
    /// <exception cref="Domain.InputException">The files are unreadable or do not make one image.</exception>
    public static EstimatedMask Estimate(
        IReadOnlyList<ImageFile> files, ImagingSettings settings, StagedImage? staged = null, CancellationToken stop = default)
    {
        using var bands = SceneBands.Open(files, settings);
        if (CloudNetwork.For(bands.Found) is { } network && !IsOnlyPicture(bands, network, settings))
        {
            var (image, grid, doubts) = Read(bands, network.Bands, settings, stop);
            var spectral = SpectralEstimate.Of(image, grid, network);
            return spectral with { Doubts = [.. doubts, .. bands.Doubts, .. spectral.Doubts] };
        }

        using var own = staged is null ? StagedImage.Open(files, settings, stop) : null;
        var picture = staged ?? own!;
        var estimate = PictureEstimate.Of(picture, picture.Grid);
        string[] ofScale = picture.IsRangeCertain ? [] : [EstimateDoubts.Scale];
        return estimate with { Doubts = [.. ofScale, .. bands.Doubts, .. estimate.Doubts] };
    }

    /// <summary>Some bands as reflectance, on the green band's grid or a whole number of times coarser.</summary>
    public static (Reflectance Image, RasterGrid Grid, List<string> Doubts) Read(
        SceneBands scene, IReadOnlyCollection<SpectralBand> wanted, ImagingSettings settings, CancellationToken stop)
    {
        var green = scene[SpectralBand.Green];
        var full = green.Source.Raster.Grid;
        var factor = Divide(Math.Max(full.Width, full.Height), CloudEstimate.LargestSide);
        var grid = full.Resized(Divide(full.Width, factor), Divide(full.Height, factor));
        var padding = green.Source.PaddingInCorner(green.Scale is not null);
        List<RawBand> raw = [];
        foreach (var file in wanted.Select(band => scene[band]).GroupBy(band => band.Source.Raster))
        {
            List<ImageBand> sources = [.. file.Select(band => Source(band, settings.Nodata, padding))];
            var planes = ReducedBand.Read(sources, grid.Width, grid.Height, stop);
            raw.AddRange(file.Zip(planes, (band, plane) => new RawBand(band.Band, plane, band.Scale)));
        }

        var radiometry = new Radiometry(scene.Sensor, SunElevation(green.File.Item), settings.Range, green.Source.IsReal)
        {
            IsSurface = green.File.IsSurfaceReflectance,
        };
        var doubts = radiometry.Apply(raw);
        return (new(grid.Width, grid.Height, raw.ToDictionary(band => band.Band, band => band.Samples)), grid, doubts);
    }

    /// <summary>Three colours are no reflectance unless their scale is known, and a user's range is for a picture.</summary>
    private static bool IsOnlyPicture(SceneBands bands, CloudNetwork network, ImagingSettings settings)
    {
        var green = bands[SpectralBand.Green];
        var hasScale = green.Source.Raster.SampleType == SampleType.Byte
            ? (green.Source.TaggedScale ?? BandCalibration.Of(green.File.Item, green.Band)) is not null
            : green.Scale is not null || green.Source.IsReal;
        return !network.Bands.Contains(SpectralBand.Nir) && (settings.Range is not null || !hasScale);
    }

    private static ImageBand Source(SceneBand band, double? setting, double? padding)
    {
        // Untagged zeros are gaps in green, and in any band that counts from below black. Elsewhere they may be dark water.
        var zeroIsFill = band.Band == SpectralBand.Green || band.Scale?.Offset < 0;
        var nodata = setting ?? band.Source.Nodata ?? padding ?? (zeroIsFill ? 0 : null);

        // Under a clear sky the cirrus band is black.
        return band.Source with { Nodata = band.Band == SpectralBand.Cirrus && nodata == 0 ? null : nodata };
    }

    private static double? SunElevation(JsonNode? item)
    {
        var sun = item.Member("properties").Member("view:sun_elevation");
        return sun?.GetValueKind() == JsonValueKind.Number
            ? double.Parse(sun.ToJsonString(), CultureInfo.InvariantCulture)
            : null;
    }

    private static int Divide(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
