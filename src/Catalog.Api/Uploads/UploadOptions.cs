using Catalog.Infrastructure;

namespace Catalog.Api.Uploads;

/// <param name="MaxFileBytes">The largest uploaded raster.</param>
internal sealed record UploadOptions(long MaxFileBytes)
{
    public static UploadOptions From(Settings settings) => new((long)settings.Number("CATALOG_MAX_UPLOAD_MB", 2048) << 20);
}
