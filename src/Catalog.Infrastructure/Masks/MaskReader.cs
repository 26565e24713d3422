using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>Reads a cloud mask of any format into runs.</summary>
internal static class MaskReader
{
    private static readonly IMaskFileReader[] Readers = [new RasterMaskReader(), new AirbusGmlReader(), new Sentinel2GmlReader()];

    /// <summary>The media type of a mask, or null for a file that is none. Nothing is decoded.</summary>
    /// <param name="head">The file's first <see cref="FileSignature.Length"/> bytes.</param>
    public static string? MediaTypeOf(ReadOnlySpan<byte> head) => Recognise(head)?.MediaTypeOf(head);

    /// <param name="path">Where the file is. Its name there means nothing.</param>
    /// <param name="fileName">The name that its sender gave it, which tells the format.</param>
    /// <param name="format">The sender's <c>mask_format</c>, which overrides the name.</param>
    /// <param name="footprint">The imaged area in longitude and latitude, for formats that do not mark fill.</param>
    /// <param name="hint">The scene's id, which helps with names as bare as Fmask.tif.</param>
    /// <param name="item">The scene's STAC Item, whose projection fields place a mask that has no georeferencing.</param>
    /// <param name="band">The sender's <c>mask_band</c>.</param>
    /// <param name="companions">Null to look for them beside the file.</param>
    /// <exception cref="InputException">
    /// The file is unreadable or too large, or its format is unknown or not what it claims.
    /// </exception>
    public static DecodedMask Read(
        string path,
        string fileName,
        string? format = null,
        Geometry? footprint = null,
        string? hint = null,
        JsonNode? item = null,
        string? band = null,
        IReadOnlyList<NamedFile>? companions = null)
    {
        var stated = string.IsNullOrWhiteSpace(format) ? null : MaskFormats.Parse(format);
        var decoded = ReaderOf(path).Read(new MaskFile(path, fileName, stated, hint)
        {
            Footprint = footprint,
            StatedBand = string.IsNullOrWhiteSpace(band) ? null : band,
            Companions = companions ?? NamedFile.Beside(path, MaskCompanions.NamesFor(Path.GetFileName(path))),
        });
        if (item is not null && decoded.Grid is { IsGeoreferenced: false, Width: var width, Height: var height })
        {
            var placed = Crs.Grid(Georeference.FromItem(item, fileName, width, height), width, height);
            decoded = decoded with { Grid = placed ?? decoded.Grid };
        }

        if (footprint is { Area: > 0 } && decoded.Grid.IsGeoreferenced && (!decoded.MarksFill || decoded.Doubt != FillDoubt.None))
        {
            decoded = Within(footprint, decoded);
        }

        return decoded.Doubt == FillDoubt.None
            ? decoded
            : decoded with { Warnings = [.. decoded.Warnings, QualityWarnings.FillUnknown] };
    }

    private static DecodedMask Within(Geometry footprint, DecodedMask decoded)
    {
        var clipped = MaskFootprint.Clip(decoded.Mask, decoded.Grid, footprint);

        // The footprint of a whole scene says nothing about what a clip of it was padded with.
        var mayBePadded = decoded.Doubt.HasFlag(FillDoubt.Padding)
            && MaskEvidence.HasClearCorner(clipped)
            && Footprints.Normalize(footprint).Area > 1.05 * MaskFootprint.Of(clipped, decoded.Grid)?.Area;
        return decoded with { Mask = clipped, Doubt = mayBePadded ? FillDoubt.Padding : FillDoubt.None };
    }

    /// <summary>A file that no reader knows goes to the first, which says what is wrong with it.</summary>
    private static IMaskFileReader ReaderOf(string path)
    {
        if (path == "" || new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return Readers[0];
        }

        using var file = File.OpenRead(path);
        if (!file.CanSeek)
        {
            throw new InputException("mask", "The mask is a pipe, and rasters are not read in order. Save it to a file first.");
        }

        var head = new byte[FileSignature.Length];
        return Recognise(head.AsSpan(0, file.Read(head))) ?? Readers[0];
    }

    private static IMaskFileReader? Recognise(ReadOnlySpan<byte> head)
    {
        foreach (var reader in Readers)
        {
            if (reader.MediaTypeOf(head) is not null)
            {
                return reader;
            }
        }

        return null;
    }
}
