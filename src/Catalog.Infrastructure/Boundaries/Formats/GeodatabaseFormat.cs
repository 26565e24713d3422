using System.Text.RegularExpressions;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// The feature classes of an Esri File Geodatabase: a folder of numbered tables, of which the first lists the rest.
/// </summary>
internal sealed partial class GeodatabaseFormat : IBoundaryFormat
{
    private const string FirstTable = "a00000001.gdbtable";

    private static readonly VectorDriver Driver = new("OpenFileGDB", "OpenFileGDB");

    public string[] Endings => [FirstTable];

    public bool Recognises(SourceFile file) => file.FileName.Equals(FirstTable, StringComparison.OrdinalIgnoreCase);

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        var folder = file.Folder!;
        if (folder.Keys.Any(name => name.EndsWith(".cdf", StringComparison.OrdinalIgnoreCase)))
        {
            throw BoundaryFile.Refuse("The geodatabase is compressed. Uncompress it in ArcGIS, or export the fields from there.");
        }

        // OGR passes over a table whose file is missing, and its fields would be lost in silence.
        var names = folder.Keys.Where(name => TableName().IsMatch(name)).ToList();
        var lost = names.Select(name => Path.ChangeExtension(name, ".gdbtable"))
            .FirstOrDefault(name => !folder.ContainsKey(name));
        if (lost is not null)
        {
            throw new DamagedFileException($"The geodatabase lacks {lost}.");
        }

        var tables = names.Select(name => ($"a.gdb/{name.ToLowerInvariant()}", folder[name]()));
        using var dataset = new VectorDataset(Driver, "a.gdb", tables);
        if (!dataset.IsOpen)
        {
            throw new DamagedFileException("The tables of the geodatabase cannot be listed.");
        }

        foreach (var layer in dataset.Layers().Where(layer => layer.HasGeometry))
        {
            yield return SourceLayer.Of(layer, Quoting.Printable(layer.Name));
        }
    }

    [GeneratedRegex(@"^a[0-9a-f]{8}\.gdbtabl[ex]\z", RegexOptions.IgnoreCase)]
    private static partial Regex TableName();
}
