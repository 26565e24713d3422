using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>One band of the spectrum, and where it lies.</summary>
internal sealed record SceneBand(SpectralBand Band, ImageFile File, ImageBand Source)
{
    /// <summary>Coarse tags come last, since they may give radiance. The pixels will show whether they do.</summary>
    public ReflectanceScale? Scale =>
        Source.TaggedScale ?? File.ScaleOf(Source.Number) ?? BandCalibration.Of(File.Item, Band) ?? Source.Tags;
}

/// <summary>The bands that can be told among an image's files, whether those are stacks or hold one each.</summary>
internal sealed class SceneBands : IDisposable
{
    private const string Field = "image";

    private readonly List<Raster> _rasters = [];
    private readonly Dictionary<SpectralBand, SceneBand> _bands = [];
    private readonly HashSet<string> _doubts = [];

    private SceneBands(Sensor sensor) => Sensor = sensor;

    public Sensor Sensor { get; }

    public IReadOnlyCollection<SpectralBand> Found => _bands.Keys;

    /// <summary>Some of <see cref="EstimateDoubts"/>.</summary>
    public IReadOnlyCollection<string> Doubts => _doubts;

    public SceneBand this[SpectralBand band] => _bands[band];

    /// <exception cref="Domain.InputException">A file is unreadable or too large.</exception>
    public static SceneBands Open(IReadOnlyList<ImageFile> files, ImagingSettings settings)
    {
        var scene = new SceneBands(ImageFiles.SensorOf(files));
        try
        {
            foreach (var (file, band) in files.Zip(ImageFiles.BandsOf(files, Field)))
            {
                if (band is not null || !ProductImages.IsOtherLayer(file.Name) || files.Count == 1)
                {
                    scene.Add(file, band, settings);
                }
            }

            scene.LeaveOutOtherGround();
            return scene;
        }
        catch
        {
            scene.Dispose();
            throw;
        }
    }

    public void Dispose() => _rasters.ForEach(raster => raster.Dispose());

    /// <summary>To within two of the coarser pixels, since clips of bands with different pixels seldom end together.</summary>
    private static bool CoverSameGround(RasterGrid first, RasterGrid second)
    {
        if (first.Transform is not { } a || second.Transform is not { } b)
        {
            var coarser = Math.Max((double)first.Width / second.Width, 1);
            return Math.Abs(((double)second.Height * first.Width / second.Width) - first.Height) <= 2 * coarser;
        }

        double[] gaps =
        [
            a.OriginX - b.OriginX,
            a.OriginY - b.OriginY,
            a.OriginX + (a.XPerColumn * first.Width) - b.OriginX - (b.XPerColumn * second.Width),
            a.OriginY + (a.YPerRow * first.Height) - b.OriginY - (b.YPerRow * second.Height),
        ];
        var pixel = Math.Max(double.Hypot(a.XPerColumn, a.YPerColumn), double.Hypot(b.XPerColumn, b.YPerColumn));
        return gaps.All(gap => Math.Abs(gap) <= 2 * pixel);
    }

    private void Add(ImageFile file, SpectralBand? named, ImagingSettings settings)
    {
        var raster = Raster.Open(file.Path, Field);
        _rasters.Add(raster);
        RasterImage.CheckSize(raster, Field);
        var bands = raster.BandCount <= 2 ? [named] : StackIn(file, raster, settings);
        var isLastInSpectrum = bands.ElementAtOrDefault(raster.BandCount - 1) is not null;
        foreach (var (index, band) in bands.Index())
        {
            if (band is not null)
            {
                var source = new ImageBand(raster, index + 1) { IgnoresAlpha = isLastInSpectrum };
                _bands.TryAdd(band.Value, new(band.Value, file, source));
            }
        }
    }

    private IReadOnlyList<SpectralBand?> StackIn(ImageFile file, Raster raster, ImagingSettings settings)
    {
        if (StackOrder.IsPicture(file, raster))
        {
            return [];
        }

        if (StackOrder.Stated(file, raster, Sensor) is { } stated)
        {
            return stated;
        }

        var count = StackOrder.CountWithoutAlpha(raster, Sensor);
        if (Sensor.StackOf(count) is { } usual && (Sensor.IsDeliveredStacked || settings.Bands is null))
        {
            _doubts.UnionWith(Sensor.IsDeliveredStacked ? [] : [EstimateDoubts.AssumedOrder]);
            return usual;
        }

        _doubts.UnionWith(count > 3 && settings.Bands is null ? [EstimateDoubts.UnnamedBands] : []);
        return [];
    }

    private void LeaveOutOtherGround()
    {
        if (_bands.GetValueOrDefault(SpectralBand.Green)?.Source.Raster is not { } green)
        {
            return;
        }

        foreach (var band in _bands.Values.Where(band => band.Source.Raster != green).ToList())
        {
            if (!CoverSameGround(green.Grid, band.Source.Raster.Grid))
            {
                _bands.Remove(band.Band);
                _doubts.Add(EstimateDoubts.OtherGround);
            }
        }
    }
}
