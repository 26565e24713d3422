using System.Buffers;
using System.Runtime.InteropServices;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using static Catalog.Infrastructure.Gdal.GdalNative;

namespace Catalog.Infrastructure.Gdal;

/// <param name="Path">Where the file is. Its name there may mean nothing.</param>
/// <param name="Name">The name that its sender gave it.</param>
internal sealed record NamedFile(string Path, string Name)
{
    /// <summary>Those of some names that exist in the folder of a file.</summary>
    public static List<NamedFile> Beside(string path, IEnumerable<string> names) =>
    [
        .. names.Select(name => new NamedFile(System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path) ?? "", name), name))
            .Where(file => File.Exists(file.Path))
            .DistinctBy(file => file.Name, StringComparer.OrdinalIgnoreCase),
    ];
}

/// <summary>
/// A raster file open for reading, always at full resolution: reduced reads of JPEG 2000 invent values. Bands count from 1.
/// Use it from one thread at a time, and open the file again for another.
/// </summary>
internal sealed unsafe class Raster : IDisposable
{
    public const int MaxSide = 100_000;
    public const long MaxPixels = 2_500_000_000;
    public const int MaxBands = 512;

    /// <summary>A tile or strip is decoded whole, so its size is memory that a tiny file can demand.</summary>
    public const int MaxBlockBytes = 1 << 30;

    private static readonly string[] Drivers = [.. RasterFormat.All.Select(format => format.Driver)];

    private readonly string _path;
    private readonly string _field;

    private Raster(DatasetHandle dataset, string path, string field)
    {
        _path = path;
        _field = field;
        Dataset = dataset;
        Width = GDALGetRasterXSize(dataset);
        Height = GDALGetRasterYSize(dataset);
        BandCount = GDALGetRasterCount(dataset);
        Driver = Marshal.PtrToStringUTF8(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)))!;
        if (BandCount > 0)
        {
            SampleType = GDALGetRasterDataType(Band(1));
            GDALGetBlockSize(Band(1), out var blockWidth, out var blockHeight);
            BlockWidth = blockWidth;
            BlockHeight = blockHeight;
        }
    }

    public int Width { get; }

    public int Height { get; }

    public int BandCount { get; }

    public SampleType SampleType { get; }

    public int BytesPerSample => GDALGetDataTypeSizeBytes(SampleType);

    /// <summary>GDAL's name for the container: GTiff, JP2OpenJPEG, HFA, PNG or JPEG.</summary>
    public string Driver { get; }

    /// <summary>The width of the tiles or strips that the file is stored in.</summary>
    public int BlockWidth { get; }

    /// <summary>Reads are fastest in whole multiples of this many rows.</summary>
    public int BlockHeight { get; }

    /// <summary>Read on first use, because looking up a CRS costs more than decoding a small mask.</summary>
    public RasterGrid Grid => field ??= ReadGrid();

    internal DatasetHandle Dataset { get; }

    /// <summary>Side files that are kept elsewhere, as stored ones are. Without any, those beside the raster are read.</summary>
    public IReadOnlyList<NamedFile> SideFilesElsewhere { get; set; } = [];

    /// <summary>Whether the file holds a mask band of its own, as opposed to a nodata tag or an alpha band.</summary>
    public bool HasMaskBand => GDALGetMaskFlags(Band(1)) == MaskPerDataset;

    /// <summary>Opens a GeoTIFF, JPEG 2000, ERDAS Imagine, PNG or JPEG file, whatever its name.</summary>
    /// <param name="field">What errors call the file: "mask", "image".</param>
    /// <exception cref="InputException">It is missing, empty, not such a raster, or larger than the limits.</exception>
    public static Raster Open(string path, string field)
    {
        // Only a file that exists gets to GDAL, which would otherwise follow /vsicurl/ and its other prefixes.
        var file = new FileInfo(path == "" ? "." : path);
        if (!file.Exists || file.Length == 0)
        {
            throw new InputException(field, file.Exists ? $"The {field} file is empty." : $"The {field} file does not exist.");
        }

        var dataset = GdalLibrary.Open(file.FullName, OpenRaster | OpenVerbose, Drivers);
        if (dataset.IsInvalid)
        {
            throw new InputException(field, $"The {field} {WhyUnopened(file)}");
        }

        var raster = new Raster(dataset, file.FullName, field);
        if (raster.BrokenLimit() is { } problem)
        {
            raster.Dispose();
            throw new InputException(field, $"The {field} {problem}.");
        }

        return raster;
    }

    /// <summary>The band's nodata tag. Providers' QA bands often lack it or have it wrong.</summary>
    public double? NoData(int band = 1) =>
        GDALGetRasterNoDataValue(Band(band), out var isSet) is var value && isSet != 0 ? value : null;

    /// <summary>The band's description, or an empty string.</summary>
    public string NameOf(int band) => Marshal.PtrToStringUTF8(GDALGetDescription(Band(band)))?.Trim() ?? "";

    public List<string> BandNames => [.. Enumerable.Range(1, BandCount).Select(NameOf)];

    /// <summary>What the header says of a band.</summary>
    public BandFacts Describe(int band)
    {
        var type = GDALGetRasterDataType(Band(band));
        return new(BandFacts.NameOf(type))
        {
            NoData = NoData(band) is { } tag && BandFacts.CanHold(type, tag) ? tag : null,
            Name = NameOf(band) is { Length: > 0 } name ? name : null,
        };
    }

    public bool IsMarkedAsAlpha(int band) => GDALGetRasterColorInterpretation(Band(band)) == AlphaBand;

    /// <summary>The red, green and blue of each entry in the first band's colour table.</summary>
    public List<(short Red, short Green, short Blue)> Palette()
    {
        var table = GDALGetRasterColorTable(Band(1));
        List<(short, short, short)> colours = [];
        for (var index = 0; table != 0 && index < GDALGetColorEntryCount(table); index++)
        {
            var entry = GDALGetColorEntry(table, index);
            colours.Add((entry[0], entry[1], entry[2]));
        }

        return colours;
    }

    /// <summary>Reads whole rows of the mask band, which is 0 where there is no data.</summary>
    public void ReadMaskBand(int y, int height, Span<byte> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pixels.Length, (long)Width * height);
        var mask = GDALGetMaskBand(Band(1));
        fixed (byte* buffer = pixels)
        {
            Check(GDALRasterIO(mask, GdalNative.Read, 0, y, Width, height, buffer, Width, height, SampleType.Byte, 0, 0), y);
        }
    }

    /// <summary>Whether the mask band hides any pixel of some rows, or of the others in their blocks.</summary>
    public bool MaskBandHidesAny(int y, int height)
    {
        var mask = GDALGetMaskBand(Band(1));
        GDALGetBlockSize(mask, out var blockWidth, out var blockHeight);
        if ((long)blockWidth * blockHeight > ((long)Width * height) + ((long)BlockWidth * BlockHeight))
        {
            // Such a block would be decoded again for every strip.
            return true;
        }

        using var rented = MemoryPool<byte>.Shared.Rent(blockWidth * blockHeight);
        var block = rented.Memory.Span;
        for (var top = y - (y % blockHeight); top < y + height; top += blockHeight)
        {
            for (var left = 0; left < Width; left += blockWidth)
            {
                fixed (byte* buffer = block)
                {
                    Check(GDALReadBlock(mask, left / blockWidth, top / blockHeight, buffer), top);
                }

                for (var row = 0; row < Math.Min(blockHeight, Height - top); row++)
                {
                    if (block.Slice(row * blockWidth, Math.Min(blockWidth, Width - left)).Contains((byte)0))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>A metadata item, such as COMPRESSION in the domain IMAGE_STRUCTURE.</summary>
    public string? Metadata(string name, string? domain = null) =>
        Marshal.PtrToStringUTF8(GDALGetMetadataItem(Dataset, name, domain));

    /// <summary>Reads a window row by row, converting to <typeparamref name="T"/> by rounding and clamping.</summary>
    /// <exception cref="InputException">The file is truncated or damaged.</exception>
    public void Read<T>(int band, int x, int y, int width, int height, Span<T> pixels)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pixels.Length, (long)width * height);
        ArgumentOutOfRangeException.ThrowIfNegative(x | y | (Width - x - width) | (Height - y - height), "window");
        CPLErrorReset();
        fixed (T* buffer = pixels)
        {
            Check(
                GDALRasterIO(Band(band), GdalNative.Read, x, y, width, height, buffer, width, height, SampleTypeOf<T>(), 0, 0),
                y);
        }
    }

    /// <summary>
    /// Decodes one tile or strip of a band straight into the buffer, with no cache, copy or conversion.
    /// </summary>
    /// <exception cref="InputException">The file is truncated or damaged.</exception>
    public void ReadBlock(int band, int blockColumn, int blockRow, Span<byte> samples)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, BlockWidth * BlockHeight * BytesPerSample);
        CPLErrorReset();
        fixed (byte* buffer = samples)
        {
            Check(GDALReadBlock(Band(band), blockColumn, blockRow, buffer), blockRow * BlockHeight);
        }
    }

    /// <summary>Frees the blocks that <see cref="Read"/> has cached.</summary>
    /// <remarks>
    /// Band by band: flushing the dataset also rewinds JPEG and single-strip TIFF, so that each read would decode from the top.
    /// </remarks>
    public void DropCache()
    {
        for (var band = 1; band <= BandCount; band++)
        {
            _ = GDALFlushRasterCache(Band(band));
        }
    }

    public void Dispose() => Dataset.Dispose();

    internal nint Band(int band)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(band, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(band, BandCount);
        return GDALGetRasterBand(Dataset, band);
    }

    private static string WhyUnopened(FileInfo file)
    {
        if (GdalLibrary.LastError.Contains("missing codec", StringComparison.Ordinal))
        {
            return "is compressed in a way that this GDAL cannot decode. Save it with DEFLATE or LZW.";
        }

        using var stream = file.OpenRead();
        var head = new byte[FileSignature.Length];
        return RasterFormat.WhyUnreadable(head.AsSpan(0, stream.Read(head)), GdalLibrary.HasDriver);
    }

    private void Check(int status, int row)
    {
        if (status != 0)
        {
            throw new InputException(
                _field, $"The {_field} is truncated or damaged: its pixels cannot be read from row {row} on. Get it again.");
        }
    }

    private string? BrokenLimit()
    {
        if (BandCount is 0 or > MaxBands)
        {
            return $"has {BandCount} bands; it must have 1 to {MaxBands}";
        }

        if (Width > MaxSide || Height > MaxSide || (long)Width * Height > MaxPixels)
        {
            return $"is {Width:N0} x {Height:N0} pixels; the limit is {MaxSide:N0} a side and {MaxPixels:N0} in all";
        }

        if (!Enum.IsDefined(SampleType))
        {
            return "holds complex numbers; it must hold integers or real numbers";
        }

        var bandsInBlock = BandCount > 1 && Metadata("INTERLEAVE", "IMAGE_STRUCTURE") == "PIXEL" ? BandCount : 1;
        return (double)BlockWidth * BlockHeight * bandsInBlock * BytesPerSample > MaxBlockBytes
            ? $"is stored in blocks of over {MaxBlockBytes >> 20} MB, which is the limit; save it tiled"
            : null;
    }

    private RasterGrid ReadGrid()
    {
        GeoTransform own;
        var crs = GDALGetSpatialRef(Dataset);
        var hasTransform = GDALGetGeoTransform(Dataset, &own) == 0 && own.IsInvertible;
        var grid = hasTransform ? Crs.Describe(crs, Width, Height, own) : new RasterGrid(Width, Height);
        if (grid.IsGeoreferenced)
        {
            return grid;
        }

        // GDAL may not open side files, which can name further files, so we take what we need from them ourselves.
        var said = ReadSideFiles();
        var transform = said.Select(file => file.Transform).Append(grid.Transform).FirstOrDefault(found => found is not null);
        var wkt = said.Select(file => file.Wkt).FirstOrDefault(found => found is not null) ?? (crs == 0 ? null : Crs.ToWkt(crs));
        var place = transform is null || wkt is null ? null : new Georeference(transform.Value, null, wkt);
        return Crs.Grid(place, Width, Height) ?? grid;
    }

    private List<(GeoTransform? Transform, string? Wkt)> ReadSideFiles()
    {
        var files = SideFilesElsewhere.Count > 0
            ? SideFilesElsewhere
            : NamedFile.Beside(_path, SideFiles.NamesFor(Path.GetFileName(_path)));
        var said =
            from file in files
            let kind = SideFiles.KindOf(file.Name)
            where kind is not null && new FileInfo(file.Path).Length is > 0 and <= SideFiles.MaxBytes
            orderby kind
            select SideFiles.Read(kind.Value, File.ReadAllText(file.Path));
        return [.. said];
    }
}
