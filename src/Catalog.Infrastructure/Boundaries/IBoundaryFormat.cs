using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>A kind of boundary file. <see cref="BoundaryFile"/> lists them all.</summary>
internal interface IBoundaryFormat
{
    /// <summary>How the names end of the entries of a zip to read.</summary>
    string[] Endings { get; }

    bool Recognises(SourceFile file);

    IEnumerable<SourceLayer> Read(SourceFile file);
}

/// <param name="CodePage">The encoding that the sender named.</param>
internal sealed record SourceFile(string Name, byte[] Content, Encoding? CodePage)
{
    /// <summary>In a zip, the file's name in its <see cref="Folder"/>.</summary>
    public string FileName { get; init; } = "";

    /// <summary>In a zip, what unpacks each file of the same folder, by its name in any letter case.</summary>
    public IReadOnlyDictionary<string, Func<byte[]>>? Folder { get; init; }

    /// <summary>The first characters, after any white space.</summary>
    public string Start => field ??= ReadStart();

    /// <summary>Enough of any encoding's text to find ASCII words in it.</summary>
    public static string AsciiOf(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Replace("\0", "");

    public byte[]? Neighbour(string name) => Folder?.GetValueOrDefault(name)?.Invoke();

    /// <summary>The text of the file with the same name and another extension, if there is one.</summary>
    public string? SiblingText(string extension) =>
        Sibling(extension) is { } bytes ? TextDecoder.Decode(bytes, Name, Encoding.Latin1).Trim() : null;

    public byte[]? Sibling(string extension) => Neighbour(Path.ChangeExtension(FileName, extension));

    private string ReadStart()
    {
        var text = TextDecoder.Detect(Content) is UTF8Encoding
            ? Encoding.UTF8.GetString(Content, 0, Math.Min(Content.Length, 1024))
            : TextDecoder.Decode(Content, Name);
        return TextDecoder.Trim(text).TrimStart();
    }
}

/// <summary>A layer as its format gives it. Its features may be read lazily, and once.</summary>
/// <param name="Crs">An EPSG name or well-known text; null where the file has none.</param>
/// <param name="MissingCrs">What to tell the sender if there is none.</param>
internal sealed record SourceLayer(
    string Name, string? Crs, IEnumerable<SourceFeature> Features, string MissingCrs = "names no CRS")
{
    public string? Assumption { get; init; }

    /// <summary>
    /// Whether the format has no place for a CRS, so that coordinates which can be degrees are taken for WGS 84.
    /// </summary>
    public bool MayBeLonLat { get; init; }

    /// <summary>Rows times columns, where a header says, so that too many are refused before any is read.</summary>
    public long StatedValues { get; init; }

    /// <summary>Rows, likewise.</summary>
    public long StatedFeatures { get; init; }

    /// <summary>Whether this stands for something that holds no fields, and is only noted.</summary>
    public bool IsUnread { get; private init; }

    public static SourceLayer Of(VectorLayer layer, string name) =>
        new(name, layer.CrsText, layer.Features().Select(feature => new SourceFeature(feature.Attributes, feature.Geometry)))
        {
            StatedFeatures = layer.StatedCount,
        };

    public static SourceLayer Unread(string name, string reason) =>
        new(name, null, []) { Assumption = $"{name} {reason}, and was not read.", IsUnread = true };
}

/// <param name="Geometry">In the layer's CRS, easting or longitude first.</param>
internal sealed record SourceFeature(JsonObject Attributes, Geometry? Geometry);
