using System.Text;

namespace Catalog.Domain.Rasters;

/// <summary>
/// Tells from a file's first bytes whether it could be a raster, so that the API can refuse others without decoding.
/// </summary>
public static class FileSignature
{
    /// <summary>How many bytes to pass, when the file has that many.</summary>
    public const int Length = 1024;

    /// <summary>What <see cref="IsRaster"/> accepts, for messages.</summary>
    public const string RasterKinds = "GeoTIFF, JPEG 2000, ERDAS .img, PNG or JPEG";

    public static bool IsRaster(ReadOnlySpan<byte> head) => MediaType(head) is not null;

    /// <summary>A raster, or a Sentinel-2 GML mask.</summary>
    public static bool IsMask(ReadOnlySpan<byte> head) => IsRaster(head) || IsGml(head);

    /// <summary>The media type of a raster, or null for anything else.</summary>
    public static string? MediaType(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => "image/tiff",
        [0, 0, 0, 12, (byte)'j', (byte)'P', ..] or [0xFF, 0x4F, 0xFF, 0x51, ..] => "image/jp2",
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => "image/png",
        [0xFF, 0xD8, 0xFF, ..] => "image/jpeg",
        _ => head.StartsWith("EHFA_HEADER_TAG"u8) ? "application/x-erdas-hfa" : null,
    };

    /// <summary>Whether it is XML, in UTF-8 or UTF-16, that opens a Mask element.</summary>
    public static bool IsGml(ReadOnlySpan<byte> head)
    {
        if (IsRaster(head))
        {
            return false;
        }

        var text = Encoding.Latin1.GetString(head).Replace("\0", "");
        return text.Contains(":Mask", StringComparison.Ordinal) || text.Contains("<Mask", StringComparison.Ordinal);
    }
}
