namespace Catalog.Infrastructure.Imaging;

/// <summary>A path in a private temporary folder, for GDAL to write to. The folder goes when this is disposed.</summary>
internal sealed class ScratchFile(string name) : IDisposable
{
    public string Path { get; } = System.IO.Path.Combine(Directory.CreateTempSubdirectory("catalog-image-").FullName, name);

    public void Dispose() => Directory.Delete(System.IO.Path.GetDirectoryName(Path)!, recursive: true);
}
