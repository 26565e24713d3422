using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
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
                ? ImageBand.Of(only, settings.Bands, field)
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

    /// <summary>
    /// Landsat Level-1 and Sentinel-2 files fill their collar with zeros and do not say so, and clips lose their tags.
    /// A corner gives it away.
    /// </summary>
    internal void AssumeCollarIsNodata()
    {
        if (First is not { Nodata: null, HasMask: false })
        {
            return;
        }

        Span<float> sample = [0];
        foreach (var (x, y) in new[] { (0, 0), (Width - 1, 0), (0, Height - 1), (Width - 1, Height - 1) })
        {
            First.Raster.Read(First.Number, x, y, 1, 1, sample);
            var corner = sample[0];
            if (corner is 0 or -999 or -9999 or -10000 or short.MinValue or float.MinValue
                || (corner == ushort.MaxValue && Files[0].Scale is not null))
            {
                Array.ConvertAll(_bands, band => band with { Nodata = corner }).CopyTo(_bands, 0);
                _top = -1;
                return;
            }
        }
    }

    private static void Check(List<Raster> rasters, IReadOnlyList<ImageFile> files, string field)
    {
        var first = rasters[0];
        if (Math.Max(first.Width, first.Height) > MaxSide || (long)first.Width * first.Height > MaxPixels)
        {
            throw new InputException(
                field,
                $"The {field} is {first.Width}×{first.Height} pixels; the limit is "
                + $" {MaxSide:N0} a side and {MaxPixels:N0} in all.");
        }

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
            band.Read(top, rows, _strip[i].AsSpan(0, rows * Width));
            if ((i == 0 || band.Raster != First.Raster) && band.HasMask)
            {
                band.ApplyMask(top, rows, _strip[i].AsSpan(0, rows * Width), _field);
            }
        }

        if (_strip is [var red, var green, var blue])
        {
            ShareNodata(red, green, blue, rows * Width);
        }

        _top = top;
    }
}
