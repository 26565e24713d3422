using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>Loads KML, GML or ISOXML in its declared encoding. Entities, schemas and links are never resolved.</summary>
internal sealed partial class XmlFormat : IBoundaryFormat
{
    private const int MaxDepth = 64;

    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    public string[] Endings => [".kml", ".gml", IsoXmlLayer.MainFile];

    public bool Recognises(SourceFile file) => file.Start.StartsWith('<');

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        var root = Load(file);
        return root.Name.LocalName switch
        {
            "kml" or "Document" or "Folder" or "Placemark" => [KmlLayer.Read(root, file.Name)],
            "ISO11783_TaskData" or "XFC" => [IsoXmlLayer.Read(root, file)],
            _ => GmlLayers.Read(root, file.Name),
        };
    }

    internal static XElement Load(SourceFile file)
    {
        var name = file.Name;
        var text = TextDecoder.Decode(file.Content, name, file.CodePage ?? DeclaredCodePage(file.Start)).TrimStart();
        using (var scan = Open(text))
        {
            while (scan.Read())
            {
                if (scan.Depth > MaxDepth)
                {
                    throw BoundaryFile.Refuse($"{name} nests elements more than {MaxDepth} deep, which is the limit.");
                }
            }
        }

        using var reader = Open(text);
        return XElement.Load(reader);
    }

    private static Encoding? DeclaredCodePage(string start) =>
        Declaration().Match(start) is { Success: true } match
            && !match.Groups[1].Value.StartsWith("utf", StringComparison.OrdinalIgnoreCase)
            ? TextDecoder.CodePage(match.Groups[1].Value)
            : null;

    /// <summary>Google Earth writes some prefixes without declaring them.</summary>
    private static XmlReader Open(string text)
    {
        var prefixes = new XmlNamespaceManager(new NameTable());
        foreach (var prefix in (string[])["xsi", "gx", "kml", "atom"])
        {
            prefixes.AddNamespace(prefix, $"urn:undeclared:{prefix}");
        }

        return XmlReader.Create(new StringReader(text), Settings, new XmlParserContext(null, prefixes, null, XmlSpace.None));
    }

    [GeneratedRegex("""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")]
    private static partial Regex Declaration();
}
