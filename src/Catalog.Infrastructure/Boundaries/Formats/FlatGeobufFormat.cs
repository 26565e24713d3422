using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries.Formats;

internal sealed class FlatGeobufFormat : IBoundaryFormat
{
    private static readonly VectorDriver Driver = new("FlatGeobuf", "FlatGeobuf");

    public string[] Endings => [".fgb"];

    /// <summary>The fourth byte is the version.</summary>
    public bool Recognises(SourceFile file) => file.Content is [(byte)'f', (byte)'g', (byte)'b', < (byte)'\t', ..];

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        using var dataset = new VectorDataset(Driver, ("a.fgb", file.Content));
        var layer = dataset.Layers().FirstOrDefault() ?? throw new DamagedFileException("Its header cannot be read.");
        yield return SourceLayer.Of(layer, file.Name);
    }
}
