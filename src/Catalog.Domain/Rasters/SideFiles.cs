using System.Globalization;
using System.Xml;

namespace Catalog.Domain.Rasters;

internal enum SideFileKind
{
    /// <summary>GDAL's and ArcGIS's <c>.aux.xml</c>, which may hold a transform, a CRS or both.</summary>
    Aux,

    /// <summary>A world file, such as <c>.tfw</c>, which holds a transform.</summary>
    World,

    /// <summary>A <c>.prj</c>, which holds a CRS.</summary>
    Projection,
}

/// <summary>The text files that place a raster which has no georeferencing of its own.</summary>
internal static class SideFiles
{
    public const int MaxBytes = 4 << 20;

    private static readonly string[] WorldExtensions =
        [".tfw", ".tifw", ".tiffw", ".pgw", ".pngw", ".jgw", ".jpgw", ".jpegw", ".j2w", ".jp2w", ".igw", ".wld"];

    /// <summary>The names that a raster's side files would have, in its folder.</summary>
    public static IEnumerable<string> NamesFor(string rasterName)
    {
        var stem = Path.GetFileNameWithoutExtension(rasterName);
        var extension = Path.GetExtension(rasterName).ToLowerInvariant();

        // The world file of x.tif is x.tfw or x.tifw. One of x.png must not place it.
        string[] endings = extension.Length > 2
            ? [$".{extension[1]}{extension[^1]}w", $"{extension}w", ".wld", ".prj"]
            : [".wld", ".prj"];
        return endings.SelectMany(ending => new[] { stem + ending, stem + ending.ToUpperInvariant() })
            .Prepend($"{rasterName}.aux.xml");
    }

    public static SideFileKind? KindOf(string name)
    {
        var extension = Path.GetExtension(name).ToLowerInvariant();
        if (name.EndsWith(".aux.xml", StringComparison.OrdinalIgnoreCase))
        {
            return SideFileKind.Aux;
        }

        if (extension == ".prj")
        {
            return SideFileKind.Projection;
        }

        return WorldExtensions.Contains(extension) ? SideFileKind.World : null;
    }

    /// <summary>What one side file says. Either part is null when the file lacks it, or is malformed.</summary>
    public static (GeoTransform? Transform, string? Wkt) Read(SideFileKind kind, string text) => kind switch
    {
        SideFileKind.Aux => ReadAux(new StringReader(text)),
        SideFileKind.World => (ReadWorld(text), null),
        _ => (null, text.Trim() is { Length: > 0 } wkt ? wkt : null),
    };

    public static (GeoTransform? Transform, string? Wkt) ReadAux(TextReader content)
    {
        GeoTransform? transform = null;
        string? wkt = null;
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, MaxCharactersInDocument = MaxBytes };
            using var xml = XmlReader.Create(content, settings);
            while (xml.Read())
            {
                if (xml is { Depth: 1, NodeType: XmlNodeType.Element, Name: "SRS" })
                {
                    wkt = xml.ReadString() is { Length: > 0 } text ? text : null;
                }
                else if (xml is { Depth: 1, NodeType: XmlNodeType.Element, Name: "GeoTransform" }
                    && Numbers(xml.ReadString().Split(',')) is [var x, var xx, var xy, var y, var yx, var yy])
                {
                    transform = new(x, xx, xy, y, yx, yy);
                }
            }
        }
        catch (XmlException)
        {
            return default;
        }

        return (transform, wkt);
    }

    /// <summary>A world file gives the centre of the first pixel, and some locales write it with decimal commas.</summary>
    private static GeoTransform? ReadWorld(string text)
    {
        var words = text.Replace(',', '.').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return Numbers(words) is [var xx, var yx, var xy, var yy, var x, var y]
            ? new(x - ((xx + xy) / 2), xx, xy, y - ((yx + yy) / 2), yx, yy)
            : null;
    }

    private static double[] Numbers(string[] words) => Array.ConvertAll(
        words,
        word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN);
}
