using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>Reads one kind of mask file into runs on a grid. <see cref="MaskReader"/> lists them all.</summary>
internal interface IMaskFileReader
{
    /// <summary>The media type of a file that starts with these bytes, or null if it is not of this kind.</summary>
    string? MediaTypeOf(ReadOnlySpan<byte> head);

    DecodedMask Read(MaskFile file);
}

/// <param name="Path">Where the file is. Its name there means nothing.</param>
/// <param name="Name">The name that its sender gave it.</param>
/// <param name="StatedFormat">The sender's <c>mask_format</c>.</param>
/// <param name="SceneId">Helps with names as bare as Fmask.tif.</param>
internal sealed record MaskFile(string Path, string Name, MaskFormat? StatedFormat, string? SceneId)
{
    /// <summary>The sender's <c>mask_band</c>.</summary>
    public string? StatedBand { get; init; }

    /// <summary>The scene's, in longitude and latitude. It tells the order of a vector mask's axes.</summary>
    public Geometry? Footprint { get; init; }

    /// <summary>See <see cref="MaskCompanions"/>.</summary>
    public IReadOnlyList<NamedFile> Companions { get; init; } = [];
}

/// <param name="Format">
/// The format's name, or a caller's value lists in canonical spelling. Either is a valid <c>mask_format</c>.
/// </param>
/// <param name="MarksFill">False when the footprint, if there is one, must say what was imaged.</param>
internal sealed record DecodedMask(RunMask Mask, RasterGrid Grid, string Format, bool MarksFill)
{
    public FillDoubt Doubt { get; init; }

    /// <summary>Values of <c>quality:warnings</c>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The band that was read, when the file is a stack.</summary>
    public int? Band { get; init; }

    /// <summary>Every band of the file. None for polygons.</summary>
    public List<BandFacts> FileBands { get; init; } = [];
}
