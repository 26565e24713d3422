using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>Makes synthetic masks with the values that a provider writes.</summary>
internal sealed record MockMask(int Metres, int Fill, int Clear, int Cloud, int Shadow)
{
    private const int Size = 80;

    public static MockMask Scl { get; } = new(20, Fill: 0, Clear: 4, Cloud: 9, Shadow: 3);

    public static MockMask QaPixel { get; } = new(30, Fill: 1, Clear: 21824, Cloud: 22280, Shadow: 23888);

    public static MockMask HlsFmask { get; } = new(30, Fill: 255, Clear: 64, Cloud: 66, Shadow: 72);

    public static MockMask Fmask { get; } = new(20, Fill: 0, Clear: 1, Cloud: 2, Shadow: 3);

    /// <summary>CBERS marks no shadow, so the mock puts cloud there.</summary>
    public static MockMask Cmask { get; } = new(64, Fill: 0, Clear: 127, Cloud: 255, Shadow: 255);

    /// <summary>A grid with the farm in its middle, in the farm's UTM zone unless another CRS is given.</summary>
    public RasterGrid GridOver(MockFarm farm, string? wkt)
    {
        int? epsg = wkt is null ? (farm.Lat < 0 ? 32701 : 32601) + (int)((farm.Lon + 180) / 6) : null;
        wkt ??= Crs.WktOf(epsg!.Value);
        var (x, y) = Projection.For(wkt).FromLonLat(farm.Lon, farm.Lat);
        var half = Size / 2 * Metres;
        return new(Size, Size, GeoTransform.NorthUp(Math.Round(x) - half, Math.Round(y) + half, Metres), wkt, epsg);
    }

    /// <summary>Away from the fields, every mask has a strip of fill, one of cloud and one of clear land.</summary>
    public byte[] Draw(MockPass pass, RasterGrid grid, bool jpeg2000)
    {
        var values = Enumerable.Range(0, Size * Size).Select(index => (index / Size) switch
        {
            < 4 => Fill,
            < 8 => Cloud,
            < 12 => Clear,
            _ => ValueOf(index % Size < Size / 2 ? pass.West : pass.East),
        });
        using var folder = new TempFolder();
        var path = folder.File(jpeg2000 ? "mask.jp2" : "mask.tif");
        if (Cloud > byte.MaxValue)
        {
            RasterWriter.Write<ushort>(path, grid, [[.. values.Select(value => (ushort)value)]], noData: Fill);
        }
        else if (jpeg2000)
        {
            RasterWriter.Write<byte>(
                path, grid, [[.. values.Select(value => (byte)value)]], "JP2OpenJPEG", ["REVERSIBLE=YES", "QUALITY=100"]);
        }
        else
        {
            RasterWriter.Write<byte>(path, grid, [[.. values.Select(value => (byte)value)]], noData: Fill);
        }

        return File.ReadAllBytes(path);
    }

    private int ValueOf(PixelClass sky) => sky switch
    {
        PixelClass.Fill => Fill,
        PixelClass.Clear => Clear,
        PixelClass.Cloud => Cloud,
        PixelClass.Shadow => Shadow,
        _ => throw new ArgumentOutOfRangeException(nameof(sky), sky, "The mocks draw no snow."),
    };
}
