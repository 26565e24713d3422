using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>What the sender of a boundary file says about it, where the file does not say or is wrong.</summary>
/// <param name="Crs">An EPSG code, which overrides the file's own CRS.</param>
/// <param name="Encoding">The code page of text that is not Unicode.</param>
/// <param name="Layer">The one layer to read. By default every layer is read.</param>
internal sealed record BoundaryOptions(
    string? Crs = null, string? Encoding = null, string? NameAttribute = null, string? Layer = null)
{
    /// <summary>Whether the file has latitude or northing first, against its format's rule.</summary>
    public bool SwapAxes { get; init; }

    /// <summary>Whether to unite the fields into <see cref="BoundarySet.Area"/>.</summary>
    public bool WantsArea { get; init; }

    /// <summary>The most that an archive may unpack to, and the most that the attributes may come to as JSON.</summary>
    public int MaxUnpackedBytes { get; init; } = 256 << 20;

    public int MaxFields { get; init; } = 50_000;

    public int MaxVertices { get; init; } = 5_000_000;

    /// <summary>Rows times columns.</summary>
    public int MaxValues { get; init; } = 15_000_000;

    public int MaxMegabytesOfMemory { get; init; } = 4096;

    public int MaxSeconds { get; init; } = 300;
}

/// <param name="Id">The field's place in its file, from 1.</param>
/// <param name="Attributes">A JSON object.</param>
/// <param name="Geometry">A valid polygon or multipolygon in WGS 84, cut at 180°.</param>
internal sealed record Boundary(int Id, string Name, string Attributes, Geometry Geometry);

/// <summary>Something that the sender should know: a repair, a skipped feature, an assumption.</summary>
/// <param name="Kind">repaired, skipped or assumed.</param>
/// <param name="Field">The id of the field concerned, if there is one.</param>
internal sealed record BoundaryNote(string Kind, int? Field, string Message);

internal sealed record BoundarySet(IReadOnlyList<Boundary> Fields, IReadOnlyList<BoundaryNote> Notes, Geometry? Area);
