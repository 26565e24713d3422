using System.Text;
using System.Text.Json.Nodes;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>What the sender of a boundary file says about it, where the file does not say or is wrong.</summary>
/// <param name="Crs">An EPSG code, which overrides the file's own CRS.</param>
/// <param name="Encoding">The code page of text that is not Unicode.</param>
/// <param name="Layer">The one layer to read. By default every layer is read.</param>
internal sealed record BoundaryOptions(
    string? Crs = null, Encoding? Encoding = null, string? NameAttribute = null, string? Layer = null)
{
    /// <summary>The most that an archive may unpack to.</summary>
    public int MaxUnpackedBytes { get; init; } = 256 << 20;

    public int MaxFields { get; init; } = 50_000;

    public int MaxVertices { get; init; } = 5_000_000;
}

/// <param name="Id">The field's place in its file, from 1.</param>
/// <param name="Geometry">A valid polygon or multipolygon in WGS 84, cut at 180°.</param>
internal sealed record Boundary(int Id, string Name, JsonObject Attributes, Geometry Geometry);

/// <summary>Something that the sender should know: a repair, a skipped feature, an assumption.</summary>
/// <param name="Kind">repaired, skipped or assumed.</param>
/// <param name="Field">The id of the field concerned, if there is one.</param>
internal sealed record BoundaryNote(string Kind, int? Field, string Message);

internal sealed record BoundarySet(IReadOnlyList<Boundary> Fields, IReadOnlyList<BoundaryNote> Notes);

/// <summary>A layer as its format gives it. Its features may be read lazily, and once.</summary>
/// <param name="Crs">An EPSG name or well-known text; null where the file has none.</param>
/// <param name="MissingCrs">What to tell the sender if there is none.</param>
internal sealed record SourceLayer(
    string Name, string? Crs, IEnumerable<SourceFeature> Features, string MissingCrs = "names no CRS")
{
    public string? Assumption { get; init; }
}

/// <param name="Geometry">In the layer's CRS, easting or longitude first.</param>
internal sealed record SourceFeature(JsonObject Attributes, Geometry? Geometry);
