using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>What assets and links said of their files before STAC 1.0: GeoTIFF's first media type, and checksums.</summary>
internal static class OldFiles
{
    private const string GeoTiff = "image/tiff; application=geotiff";

    /// <summary>Each kind of digest with the multihash header that names it and its length, the strongest first.</summary>
    private static readonly (string Field, int Digits, string Header)[] Digests =
    [
        ("checksum:sha3", 128, "1440"),
        ("checksum:sha3", 96, "1530"),
        ("checksum:sha3", 64, "1620"),
        ("checksum:sha3", 56, "171c"),
        ("checksum:sha2", 128, "1340"),
        ("checksum:sha2", 96, "2030"),
        ("checksum:sha2", 64, "1220"),
        ("checksum:sha2", 56, "93201c"),
        ("checksum:sha1", 40, "1114"),
        ("checksum:md5", 32, "d50110"),
    ];

    public static void Convert(JsonObject target)
    {
        switch (target.StringAt("type")?.Replace(" ", ""))
        {
            case "image/vnd.stac.geotiff":
                target["type"] = GeoTiff;
                break;
            case "image/vnd.stac.geotiff;cloud-optimized=true":
                target["type"] = $"{GeoTiff}; profile=cloud-optimized";
                break;
        }

        TakeChecksum(target, "checksum:multihash", header: "");
        foreach (var (field, _, header) in Digests.Where(digest => target.StringAt(digest.Field)?.Length == digest.Digits))
        {
            TakeChecksum(target, field, header);
        }
    }

    /// <summary>A file has one checksum now. Any others stay under their old names, which no schema objects to.</summary>
    private static void TakeChecksum(JsonObject target, string field, string header)
    {
        if (target["file:checksum"] is null && target.StringAt(field) is { Length: > 0 } digits
            && digits.All(char.IsAsciiHexDigit))
        {
            LegacyFields.Replace(target, field, "file:checksum", header + digits.ToLowerInvariant());
        }
    }
}
