using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Cli.Import.Sending;

/// <summary>
/// A scene's images as the service can read them. It takes an image's first three bands and no side files, so the colours of a
/// stack, and an image that side files place, are copied to a GeoTIFF. The copies go when this is disposed.
/// </summary>
internal sealed class PreparedImages : IDisposable
{
    private ScratchFolder? _scratch;

    /// <returns>The path of each file to send, which ends in the name to send it under.</returns>
    public List<string> Prepare(SceneUpload scene)
    {
        if (scene.Mask is { ColourBands: { } colours } stack)
        {
            using var raster = RasterBands.TryOpen(stack.Path, stack.Companions ?? []);
            return raster is null ? [] : [Copy(raster, stack.Path, colours)];
        }

        return [.. scene.Images.Select(path => Placed(path, scene.SideFilesOf(path)))];
    }

    public void Dispose() => _scratch?.Dispose();

    private string Placed(string path, List<string> sideFiles)
    {
        using var raster = sideFiles.Count > 0 ? RasterBands.TryOpen(path, sideFiles) : null;
        return raster is { Grid.IsGeoreferenced: true } && !RasterWriter.PlacesItself(raster) ? Copy(raster, path, []) : path;
    }

    private string Copy(Raster raster, string path, int[] bands)
    {
        _scratch ??= new ScratchFolder();
        var copy = Path.Combine(_scratch.Path, $"{Path.GetFileNameWithoutExtension(path)}.tif");
        RasterWriter.Copy(raster, bands, copy);
        return copy;
    }
}
