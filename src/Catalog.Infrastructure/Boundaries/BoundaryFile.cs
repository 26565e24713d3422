using System.Text.Json;
using System.Xml;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries.Formats;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>
/// Reads field boundaries from a file of any known format, or from a zip of them. The format is told from the content.
/// A service must read through <see cref="BoundaryParser"/>, since a file can crash or stall what is called here.
/// </summary>
internal static class BoundaryFile
{
    public const int MaxBytes = 100 << 20;

    /// <summary>For messages and help.</summary>
    public const string Kinds =
        "GeoJSON, KML, GML, ISOXML, GeoPackage, GeoParquet, FlatGeobuf, CSV with WKT, Shapefile or File Geodatabase";

    internal const string Field = "file";

    private static readonly IBoundaryFormat[] Formats =
    [
        new ShapefileFormat(),
        new GeoPackageFormat(),
        new GeoParquetFormat(),
        new FlatGeobufFormat(),
        new GeodatabaseFormat(),
        new GeoJsonFormat(),
        new XmlFormat(),
        new CsvFormat(),
    ];

    /// <exception cref="InputException">The file cannot be read, or a field in it cannot be placed on Earth.</exception>
    public static BoundarySet Read(byte[] content, BoundaryOptions options)
    {
        var whole = new SourceFile("The file", content, options.Encoding is { } name ? TextDecoder.CodePage(name) : null);
        try
        {
            var layers = BoundaryZip.IsZip(content)
                ? new BoundaryZip(options.MaxUnpackedBytes, LayersOf).Read(whole)
                : LayersOf(whole);
            return BoundaryCollector.Collect(layers, options);
        }
        catch (Exception error) when (DamageOf(error) is { } damage)
        {
            throw Refuse($"The file is truncated or damaged. {damage}", error);
        }
    }

    /// <summary>Whether a file of a zip or folder holds boundaries, to judge by its name.</summary>
    internal static bool IsBoundaryName(string name) =>
        Formats.SelectMany(format => format.Endings).Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    internal static InputException Refuse(string message, Exception? cause = null) => new(Field, message, cause);

    private static string? DamageOf(Exception error) => error switch
    {
        DamagedFileException => error.Message,
        InvalidDataException => "The zip cannot be unpacked.",
        XmlException xml => $"Its XML is not well-formed at line {xml.LineNumber}.",
        JsonException => "Its JSON cannot be read.",
        _ => null,
    };

    private static IEnumerable<SourceLayer> LayersOf(SourceFile file)
    {
        if (Array.Find(Formats, format => format.Recognises(file)) is { } known)
        {
            return known.Read(file);
        }

        throw Refuse(file.Content.Length == 0 ? $"{file.Name} is empty." : $"{file.Name} is not {Kinds}.");
    }
}
