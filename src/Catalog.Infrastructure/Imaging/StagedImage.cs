using System.Text.Json.Nodes;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Microsoft.Win32.SafeHandles;

namespace Catalog.Infrastructure.Imaging;

/// <summary>
/// An image decoded once and brought to 8 bits. Metrics make many passes, in both directions, and decoding JPEG 2000 costs more
/// than all of them together. A small image is kept in memory and a large one in a temporary file, laid out like a picture.
/// </summary>
internal sealed class StagedImage : ByteImage, IDisposable
{
    private const long MostPixelsInMemory = 16 << 20;
    private const int RowsAtOnce = 64;

    private readonly ImagingSettings _settings;
    private readonly double? _nodata;
    private readonly RangeChoice _rangeChoice;
    private readonly Picture? _memory;
    private readonly SafeFileHandle? _file;

    private StagedImage(RasterImage source, ImagingSettings settings, long mostPixelsInMemory)
        : base(source.Width, source.Height, source.Bands)
    {
        _settings = settings;
        _nodata = source.First.Nodata;
        Grid = source.Grid;
        FileNames = [.. source.Files.Select(file => file.Name)];
        _rangeChoice = new RangeChoice(source, settings.Range);
        _memory = Bounds.Area <= mostPixelsInMemory ? new Picture(Width, Height, Bands) : null;
        _file = _memory is null ? CreateTemporaryFile() : null;
    }

    /// <summary>The only file that was read, or the red, green and blue ones.</summary>
    public IReadOnlyList<string> FileNames { get; }

    public RasterGrid Grid { get; }

    public ValueRange Range => _rangeChoice.Range;

    /// <summary>False when the range is a guess, so that brightness says little of reflectance.</summary>
    public bool IsRangeCertain => _rangeChoice.IsCertain;

    private long RowBytes => (Bands + 1L) * Width;

    /// <exception cref="Domain.InputException">The files are unreadable or do not make one image.</exception>
    public static StagedImage Open(IReadOnlyList<ImageFile> files, ImagingSettings settings, CancellationToken stop = default) =>
        Open(files, settings, MostPixelsInMemory, stop);

    public override Picture Read(PixelRect area) => Read(area, null);

    public override Picture Read(PixelRect area, Picture? spent)
    {
        if (_memory is not null)
        {
            return _memory.Read(area);
        }

        var part = Picture.Reusing(spent, area, Bands);
        var pieceLength = area.Width == Width ? part.Bytes.Length : area.Width;
        for (var i = 0; i * pieceLength < part.Bytes.Length; i++)
        {
            var offset = area.Y * RowBytes + (long)i * Width + area.X;
            if (RandomAccess.Read(_file!, part.Bytes.Slice(i * pieceLength, pieceLength), offset) != pieceLength)
            {
                throw new IOException("The temporary copy of the image is incomplete.");
            }
        }

        return part;
    }

    /// <summary>The thumbnail and the metrics that the settings choose.</summary>
    /// <param name="clouds">The scene's mask, which is used only if the settings exclude clouds.</param>
    public ImageReport Measure(RunMask? clouds, CancellationToken stop)
    {
        var details =
            new JsonObject { ["image"] = Describe(), ["clouds_excluded"] = _settings.ExcludeClouds && clouds is not null };
        return ImageMetrics.Measure(ToScene(clouds, stop), new() { Details = details });
    }

    public ImageScene ToScene(RunMask? clouds = null, CancellationToken stop = default) => new()
    {
        Image = this,
        Grid = Grid,
        Range = Range,
        Settings = _settings,
        Encoders = ImageEncoder.All,
        EncodePng = Pictures.ToPng,
        ToLonLat = (x, y) => Projection.For(Grid.Wkt!).ToLonLat(x, y),
        Clouds = clouds,
        Stop = stop,
    };

    /// <summary>How the files were read, for the record.</summary>
    public JsonObject Describe() => new()
    {
        ["files"] = ImagingJson.ToNode(FileNames),
        ["width"] = Width,
        ["height"] = Height,
        ["bands"] = Bands,
        ["range"] = ImagingJson.ToNode(Range),
        ["nodata"] = _nodata is { } value && double.IsFinite(value) ? value : null,
    };

    public void Dispose() => _file?.Dispose();

    internal static StagedImage Open(
        IReadOnlyList<ImageFile> files, ImagingSettings settings, long mostPixelsInMemory, CancellationToken stop)
    {
        using var source = RasterImage.Open(files, "image", settings);
        if (source.Peak is not <= byte.MaxValue)
        {
            source.AssumeCollarIsNodata();
        }

        var staged = new StagedImage(source, settings, mostPixelsInMemory);
        try
        {
            staged.Fill(source, stop);
            return staged;
        }
        catch
        {
            staged.Dispose();
            throw;
        }
    }

    private static SafeFileHandle CreateTemporaryFile()
    {
        // The file is deleted while it is open, so that even a killed worker leaves nothing behind.
        using var scratch = new ScratchFolder();
        return File.OpenHandle(scratch.File("pixels"), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
    }

    private void Fill(RasterImage source, CancellationToken stop)
    {
        Map(source, stop);

        // The pixels seldom overrule what is stated, so it is cheaper to map those images twice than to decode every one twice.
        if (_rangeChoice.ReviseByPixels())
        {
            Map(source, stop);
        }
    }

    private void Map(RasterImage source, CancellationToken stop)
    {
        var buffer = _memory ?? new Picture(Width, RowsAtOnce, Bands);
        for (var top = 0; top < Height; top += RowsAtOnce)
        {
            stop.ThrowIfCancellationRequested();

            // Whole rows of a picture share its memory.
            var rows = buffer.Read(new(0, _memory is null ? 0 : top, Width, Math.Min(RowsAtOnce, Height - top)));
            for (var y = 0; y < rows.Height; y++)
            {
                Range.Map(source, top + y, rows.Read(new(0, y, Width, 1)));
                _rangeChoice.Observe(top + y);
            }

            if (_file is not null)
            {
                RandomAccess.Write(_file, rows.Bytes, top * RowBytes);
            }
        }
    }
}
