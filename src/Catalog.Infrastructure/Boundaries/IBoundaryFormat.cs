using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>A kind of boundary file. <see cref="BoundaryFile"/> lists them all.</summary>
internal interface IBoundaryFormat
{
    /// <summary>Which entries of a zip to look at.</summary>
    string[] Extensions { get; }

    bool Recognises(SourceFile file);

    IEnumerable<SourceLayer> Read(SourceFile file);
}

/// <param name="CodePage">The encoding that the sender named.</param>
/// <param name="Sibling">In a zip, gives the file with the same name and another extension, if there is one.</param>
internal sealed record SourceFile(string Name, byte[] Content, Encoding? CodePage, Func<string, byte[]?>? Sibling = null)
{
    /// <summary>The first characters, after any white space.</summary>
    public string Start => field ??= ReadStart();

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

    /// <summary>Rows times columns, where a header says, so that too many are refused before any is read.</summary>
    public long StatedValues { get; init; }
}

/// <param name="Geometry">In the layer's CRS, easting or longitude first.</param>
internal sealed record SourceFeature(JsonObject Attributes, Geometry? Geometry);
