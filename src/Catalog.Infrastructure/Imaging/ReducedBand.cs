using System.Runtime.CompilerServices;
using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Infrastructure.Imaging;

/// <summary>A band brought to another grid of the same extent, by averaging its valid samples or by repeating them.</summary>
internal sealed class ReducedBand
{
    /// <summary>Small enough that GDAL's cache holds a window's blocks for all the bands of a stack.</summary>
    private const int WindowSamples = 1 << 20;

    private readonly ImageBand _band;
    private readonly int _width;
    private readonly int _height;
    private readonly int[] _columnOf;
    private readonly float[] _sums;
    private readonly ushort[] _counts;

    private ReducedBand(ImageBand band, int width, int height)
    {
        _band = band;
        _width = Math.Min(width, band.Raster.Width);
        _height = Math.Min(height, band.Raster.Height);
        _columnOf = [.. Enumerable.Range(0, band.Raster.Width).Select(x => (int)((long)x * _width / band.Raster.Width))];
        _sums = Reflectance.NewPlane(_width, _height);
        _counts = new ushort[_width * _height];
    }

    /// <summary>Decodes some bands of one file together. A pixel is NaN unless half of its samples are valid.</summary>
    public static List<float[]> Read(IReadOnlyList<ImageBand> bands, int width, int height, CancellationToken stop)
    {
        var raster = bands[0].Raster;
        var reduced = bands.Select(band => new ReducedBand(band, width, height)).ToList();
        var across = Math.Min(raster.Width, Math.Max(1, 1024 / raster.BlockWidth) * raster.BlockWidth);
        var down = Math.Max(1, WindowSamples / across / raster.BlockHeight) * raster.BlockHeight;
        down = Math.Min(down, Math.Max(1, 4 * WindowSamples / across));
        var samples = new float[across * Math.Min(down, raster.Height)];
        for (var top = 0; top < raster.Height; top += down)
        {
            for (var left = 0; left < raster.Width; left += across)
            {
                stop.ThrowIfCancellationRequested();
                var window = new PixelRect(left, top, Math.Min(across, raster.Width - left), Math.Min(down, raster.Height - top));
                reduced.ForEach(band => band.Add(window, samples.AsSpan(0, window.Width * window.Height), band == reduced[0]));
            }
        }

        raster.DropCache();
        return reduced.ConvertAll(band => band.Enlarged(band.Means(), width, height));
    }

    /// <param name="isMasked">A file's mask is that of all its bands, and fill in one band is fill in the estimate.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(PixelRect window, Span<float> samples, bool isMasked)
    {
        _band.Read(window, samples);
        if (isMasked && _band.HasMask)
        {
            _band.ApplyMask(window, samples, "image");
        }

        var columns = _columnOf.AsSpan(window.X, window.Width);
        for (var y = 0; y < window.Height; y++)
        {
            var start = (int)((long)(window.Y + y) * _height / _band.Raster.Height) * _width;
            var row = samples.Slice(y * window.Width, window.Width);
            for (var x = 0; x < row.Length; x++)
            {
                if (!float.IsNaN(row[x]))
                {
                    _sums[start + columns[x]] += row[x];
                    _counts[start + columns[x]]++;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Means()
    {
        var samplesInPixel = (_band.Raster.Width / _width) * (_band.Raster.Height / _height);
        for (var i = 0; i < _counts.Length; i++)
        {
            _sums[i] = 2 * _counts[i] >= samplesInPixel ? _sums[i] / _counts[i] : float.NaN;
        }

        return _sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Enlarged(float[] means, int width, int height)
    {
        if (width == _width && height == _height)
        {
            return means;
        }

        var plane = Reflectance.NewPlane(width, height);
        for (var y = 0; y < height; y++)
        {
            var start = y * _height / height * _width;
            for (var x = 0; x < width; x++)
            {
                plane[(y * width) + x] = means[start + (x * _width / width)];
            }
        }

        return plane;
    }
}
