using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Imaging;

/// <summary>
/// An image in one file or in three, decoded a strip at a time. A pixel that is nodata in any band is nodata in all.
/// </summary>
internal sealed class RasterImage : SampleImage, IDisposable
{
    /// <summary>Under the 65,500 of JPEG, and far beyond any scene.</summary>
    public const int MaxSide = 50_000;
    public const long MaxPixels = 1_000_000_000;

    /// <summary>A full row of the 1024-pixel tiles that Sentinel-2 comes in, so that each is decoded once.</summary>
    private const int MaxStripSamples = 12 << 20;

    private readonly ImageBand[] _bands;
    private readonly string _field;
    private readonly int _stripRows;
    private float[][] _strip = [];
    private int _top = -1;

    private RasterImage(ImageBand[] bands, IReadOnlyList<ImageFile> files, string field)
        : base(bands[0].Raster.Width, bands[0].Raster.Height, bands.Length, bands[0].Peak)
    {
        (_bands, Files, _field) = (bands, files, field);
        var block = bands[0].Raster.BlockHeight;
        _stripRows = Math.Min(Math.Min((127 / block + 1) * block, MaxStripSamples / Width), Height);
    }

    /// <summary>The files that are read: the only one, or red, green and blue.</summary>
    public IReadOnlyList<ImageFile> Files { get; }

    public RasterGrid Grid => First.Raster.Grid;

    internal ImageBand First => _bands[0];

    /// <param name="field">What errors call the image.</param>
    /// <param name="settings">Only its bands and nodata matter here.</param>
    /// <exception cref="InputException">A file is unreadable or too large, or the files do not make one image.</exception>
    public static RasterImage Open(IReadOnlyList<ImageFile> files, string field, ImagingSettings settings)
    {
        files = ImageFiles.InBandOrder(files, field);
        var rasters = new List<Raster>();
        try
        {
            rasters.AddRange(files.Select(file => Raster.Open(file.Path, field)));
            Check(rasters, files, field);
            var bands = rasters is [var only]
                ? ImageBand.Of(only, settings.Bands ?? DescribedColours(only, files[0].Sensor), field)
                : rasters.Select(raster => new ImageBand(raster, 1));
            return new([.. bands.Select(band => band with { Nodata = settings.Nodata ?? band.Nodata })], files, field);
        }
        catch
        {
            rasters.ForEach(raster => raster.Dispose());
            throw;
        }
    }

    public override ReadOnlySpan<float> Row(int y, int band)
    {
        if (_top < 0 || y < _top || y >= _top + _stripRows)
        {
            Load(y / _stripRows * _stripRows);
        }

        return _strip[band].AsSpan((y - _top) * Width, Width);
    }

    public void Dispose()
    {
        _strip = [];
        Array.ForEach(_bands, band => band.Raster.Dispose());
    }

    internal void AssumeCollarIsNodata()
    {
        if (First.PaddingInCorner(Files[0].Scale is not null) is { } padding)
        {
            Array.ConvertAll(_bands, band => band with { Nodata = padding }).CopyTo(_bands, 0);
            _top = -1;
        }
    }

    internal static void CheckSize(Raster raster, string field)
    {
        if (Math.Max(raster.Width, raster.Height) > MaxSide || (long)raster.Width * raster.Height > MaxPixels)
        {
            throw new InputException(
                field,
                $"The {field} is {raster.Width}×{raster.Height} pixels; the limit is "
                + $" {MaxSide:N0} a side and {MaxPixels:N0} in all.");
        }
    }

    private static int[]? DescribedColours(Raster raster, Sensor sensor)
    {
        var bands = BandNames.OfStack(raster.BandNames, sensor);
        int[] numbers = [.. SpectralBands.Colours.Select(colour => bands.IndexOf(colour) + 1)];
        return numbers.Contains(0) ? null : numbers;
    }

    private static void Check(List<Raster> rasters, IReadOnlyList<ImageFile> files, string field)
    {
        CheckSize(rasters[0], field);
        var shapes = rasters.Select(raster => (raster.Width, raster.Height, raster.SampleType)).Distinct();
        if (rasters.Count > 1 && (shapes.Count() > 1 || rasters.Exists(raster => raster.BandCount > 2)))
        {
            var found = rasters.Zip(files, (r, file) => $"{file.Name} is {r.Width}×{r.Height}×{r.BandCount} {r.SampleType}");
            throw new InputException(
                field, $"Band files must have one band each, of one size and type: {string.Join("; ", found)}.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ShareNodata(float[] red, float[] green, float[] blue, int count)
    {
        for (var i = 0; i < count; i += Vector<float>.Count)
        {
            Vector<float> r = new(red, i), g = new(green, i), b = new(blue, i), nanIfAnyIs = r * 0 + g * 0 + b * 0;
            (r + nanIfAnyIs).CopyTo(red, i);
            (g + nanIfAnyIs).CopyTo(green, i);
            (b + nanIfAnyIs).CopyTo(blue, i);
        }
    }

    private void Load(int top)
    {
        if (_strip.Length == 0)
        {
            _strip = Array.ConvertAll(_bands, _ => new float[_stripRows * Width + Vector<float>.Count]);
        }

        var rows = Math.Min(_stripRows, Height - top);
        foreach (var (i, band) in _bands.Index())
        {
            band.Read(new(0, top, Width, rows), _strip[i].AsSpan(0, rows * Width));
            if ((i == 0 || band.Raster != First.Raster) && band.HasMask)
            {
                band.ApplyMask(new(0, top, Width, rows), _strip[i].AsSpan(0, rows * Width), _field);
            }
        }

        if (_strip is [var red, var green, var blue])
        {
            ShareNodata(red, green, blue, rows * Width);
        }

        _top = top;
    }
}
