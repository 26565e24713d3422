using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>Loads KML or GML in its declared encoding. Entities, schemas and links are never resolved.</summary>
internal static partial class XmlBoundaries
{
    private const int MaxDepth = 64;

    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    /// <param name="start">The first characters of the file, where its encoding is declared.</param>
    public static IEnumerable<SourceLayer> Read(byte[] content, string start, string name, BoundaryOptions options)
    {
        var text = TextDecoder.Decode(content, name, options.Encoding ?? DeclaredCodePage(start)).TrimStart();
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
        var root = XElement.Load(reader);
        return root.Name.LocalName is "kml" or "Document" or "Folder" or "Placemark"
            ? [KmlLayer.Read(root, name)]
            : GmlLayers.Read(root, name);
    }

    /// <summary>Writers disagree on namespaces, so elements are found by their local name.</summary>
    public static IEnumerable<XElement> Named(this IEnumerable<XElement> elements, string localName) =>
        elements.Where(element => element.Name.LocalName == localName);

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
