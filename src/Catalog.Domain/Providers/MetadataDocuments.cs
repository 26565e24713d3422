using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>Reads the three syntaxes that providers use into one tree, whose root stands for the file.</summary>
internal static partial class MetadataDocuments
{
    private const int MaxDepth = 64;
    private const int MaxNodes = 500_000;

    /// <summary>The file's text. An XML declaration may name the code page.</summary>
    public static string Decode(MetadataFile file)
    {
        var bytes = file.Content.Span;
        if (bytes.Length > MetadataFile.MaxBytes)
        {
            throw new InputException(
                file.Name, $"{file.Name} is larger than {MetadataFile.MaxBytes >> 20} MB, too large for metadata.");
        }

        var declared = DeclaredEncoding().Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 200)]));
        var codePage = declared.Success ? TextDecoder.CodePage(declared.Groups[1].Value, file.Name) : file.CodePage;
        return TextDecoder.Decode(bytes, file.Name, codePage).Trim().TrimEnd('\0');
    }

    public static MetadataNode FromXml(string text, string file)
    {
        var open = new Stack<MetadataNode>([new MetadataNode(file, "")]);
        try
        {
            using var reader = XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit });
            for (var nodes = 0; reader.Read(); nodes += 1 + reader.AttributeCount)
            {
                CheckSize(file, open.Count, nodes);
                Take(reader, open);
            }
        }
        catch (XmlException error)
        {
            var cause = text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase)
                ? "declares a DOCTYPE or entities, which are not read. Remove the declaration."
                : $"is not valid XML at line {error.LineNumber}, position {error.LinePosition}: it is damaged or cut short, "
                    + "or goes on after its end.";
            throw new InputException(file, $"{file} {cause}", error);
        }

        return open.Pop();
    }

    public static MetadataNode FromJson(JsonNode json, string file)
    {
        var root = new MetadataNode(file, "");
        Fill(root, json);
        return root;
    }

    /// <summary>
    /// Object Description Language: lines of NAME = VALUE between GROUP and END_GROUP. Null for any other text.
    /// </summary>
    public static MetadataNode? FromOdl(string text, string file)
    {
        var root = new MetadataNode(file, "");
        var open = new Stack<MetadataNode>([root]);
        var nodes = 0;
        var number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;

            // An MTL is one group, so more text is a second file or damage. Other ODL files have several.
            if (open.Count == 1 && root.Children is [var first] && first.Name.EndsWith("_METADATA_FILE", StringComparison.Ordinal)
                && line.Trim().ToString().ToUpperInvariant() is not ("" or "END"))
            {
                throw new InputException(file, $"{file} goes on after its end, at line {number}. A file describes one scene.");
            }

            if (line.IndexOf('=') is not (> 0 and var equals))
            {
                continue;
            }

            CheckSize(file, open.Count, nodes++);
            var name = line[..equals].Trim().ToString().ToUpperInvariant();
            var value = line[(equals + 1)..].Trim().Trim("\"'“”").Trim().ToString();
            if (name == "GROUP")
            {
                open.Push(open.Peek().Add(value));
            }
            else if (name == "END_GROUP" && open.Count > 1)
            {
                open.Pop();
            }
            else if (open.Count > 1)
            {
                open.Peek().Add(name, value);
            }
        }

        // A file cut off in a number would otherwise give a wrong one.
        return open.Count > 1
            ? throw new InputException(file, $"{file} is cut short: group {Quoting.Quote(open.Peek().Name)} never ends.")
            : root.Children.Count > 0 ? root : null;
    }

    private static void Take(XmlReader reader, Stack<MetadataNode> open)
    {
        switch (reader.NodeType)
        {
            case XmlNodeType.Element:
                var element = open.Peek().Add(reader.LocalName);
                if (!reader.IsEmptyElement)
                {
                    open.Push(element);
                }

                while (reader.MoveToNextAttribute())
                {
                    element.Add($"@{reader.LocalName}", reader.Value);
                }

                break;
            case XmlNodeType.Text or XmlNodeType.CDATA when open.Peek().Value.Length == 0:
                open.Peek().Value = reader.Value.Trim();
                break;
            case XmlNodeType.EndElement:
                open.Pop();
                break;
        }
    }

    /// <summary>An array's elements become children of the node that stands for the array.</summary>
    private static void Fill(MetadataNode node, JsonNode? json)
    {
        switch (json)
        {
            case JsonObject members:
                foreach (var (name, member) in members)
                {
                    Fill(node.Add(name), member);
                }

                break;
            case JsonArray elements:
                foreach (var element in elements)
                {
                    Fill(node.Add(""), element);
                }

                break;
            case JsonValue value:
                node.Value = value.ToString().Trim();
                break;
        }
    }

    private static void CheckSize(string file, int depth, int nodes)
    {
        if (depth > MaxDepth || nodes > MaxNodes)
        {
            throw new InputException(
                file, $"{file} nests deeper than {MaxDepth} levels or has more than {MaxNodes:N0} elements.");
        }
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)["']""", RegexOptions.IgnoreCase)]
    private static partial Regex DeclaredEncoding();
}
