using Catalog.Domain.Rasters;

namespace Catalog.Infrastructure.Gdal;

/// <summary>A raster container that we read.</summary>
/// <param name="Driver">GDAL's name for it.</param>
internal sealed record RasterFormat(string Name, string MediaType, string Driver)
{
    /// <summary>Follows "The mask".</summary>
    public const string NetCdfAdvice = "is NetCDF or HDF5, which is not read here. Name the NetCDF file, or its folder, as the "
        + "source of catalog import, which converts it to a scene for each time step.";

    public static IReadOnlyList<RasterFormat> All { get; } =
    [
        new("GeoTIFF", "image/tiff", "GTiff"),
        new("JPEG 2000", "image/jp2", "JP2OpenJPEG"),
        new("ERDAS .img", "application/x-erdas-hfa", "HFA"),
        new("PNG", "image/png", "PNG"),
        new("JPEG", "image/jpeg", "JPEG"),
    ];

    public static bool IsNetCdf(ReadOnlySpan<byte> head) =>
        head is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] or [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    /// <summary>Why GDAL could not open a file, to follow "The mask". A driver that is missing is no fault of the file.</summary>
    public static string WhyUnreadable(ReadOnlySpan<byte> head, Func<string, bool> hasDriver)
    {
        if (IsNetCdf(head))
        {
            return NetCdfAdvice;
        }

        var mediaType = FileSignature.MediaType(head);
        if (All.FirstOrDefault(format => format.MediaType == mediaType) is { } format && !hasDriver(format.Driver))
        {
            return $"is {format.Name}, and this GDAL lacks {format.Name}. Install its {format.Driver} driver, then try again. "
                + "As a plugin it needs GDAL 3.8 or later; for JPEG 2000 the package is gdal-driver-jp2openjpeg on Alpine and "
                + "libgdal-jp2openjpeg in conda.";
        }

        return $"is not a readable {FileSignature.RasterKinds} file: it is truncated, damaged or in another format.";
    }
}
