using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <param name="Format">
/// The format's name, or a caller's value lists in canonical spelling. Either is a valid <c>mask_format</c>.
/// </param>
/// <param name="MarksFill">False when the valid area depends on the footprint that was given.</param>
internal sealed record DecodedMask(RunMask Mask, RasterGrid Grid, string Format, bool MarksFill);

/// <summary>Reads a cloud mask of any format into runs.</summary>
internal static class MaskReader
{
    /// <param name="path">Where the file is. Its name there means nothing.</param>
    /// <param name="fileName">The name that its sender gave it, which tells the format.</param>
    /// <param name="format">The sender's <c>mask_format</c>, which overrides the name.</param>
    /// <param name="footprint">The imaged area in longitude and latitude, for formats that do not mark fill.</param>
    /// <param name="hint">The scene's id, which helps with names as bare as Fmask.tif.</param>
    /// <param name="item">The scene's STAC Item, whose projection fields place a mask that has no georeferencing.</param>
    /// <exception cref="InputException">
    /// The file is unreadable or too large, or its format is unknown or not what it claims.
    /// </exception>
    public static DecodedMask Read(
        string path,
        string fileName,
        string? format = null,
        Geometry? footprint = null,
        string? hint = null,
        JsonNode? item = null)
    {
        var stated = string.IsNullOrWhiteSpace(format) ? null : MaskFormats.Parse(format);
        var decoded = IsGml(path) ? ReadGml(path, stated, $"{fileName} {hint}") : ReadRaster(path, fileName, stated, hint);
        if (item is not null && decoded.Grid is { IsGeoreferenced: false, Width: var width, Height: var height })
        {
            var placed = Crs.Grid(Georeference.FromItem(item, fileName, width, height), width, height);
            decoded = decoded with { Grid = placed ?? decoded.Grid };
        }

        return footprint is null || decoded.MarksFill
            ? decoded
            : decoded with { Mask = MaskFootprint.Clip(decoded.Mask, decoded.Grid, footprint) };
    }

    private static bool IsGml(string path)
    {
        if (path == "" || new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = File.OpenRead(path);
        if (!file.CanSeek)
        {
            throw new InputException("mask", "The mask is a pipe, and rasters are not read in order. Save it to a file first.");
        }

        var head = new byte[FileSignature.Length];
        return FileSignature.IsGml(head.AsSpan(0, file.Read(head)));
    }

    private static DecodedMask ReadGml(string path, MaskFormat? stated, string names)
    {
        if (stated is not null && stated != MaskFormats.Gml)
        {
            throw new InputException("mask_format", $"The mask was sent as {stated}, but it is XML. Leave mask_format out.");
        }

        var (mask, grid) = GmlMask.Read(path, names);
        return new DecodedMask(mask, grid, MaskFormats.Gml.Name, MarksFill: false);
    }

    private static DecodedMask ReadRaster(string path, string fileName, MaskFormat? stated, string? hint)
    {
        using var raster = Raster.Open(path, "mask");
        var layout = new MaskLayout(
            raster.BandCount, raster.SampleType, StripReader.NoDataCode(raster), raster.Driver is "PNG" or "JPEG");
        var choice = new FormatChoice(stated, fileName, hint, layout);

        var (mask, values) = MaskDecoder.Decode(raster, path, choice.FirstGuess);
        var table = choice.Confirm(values);
        if (!table.AgreesWith(choice.FirstGuess, values))
        {
            (mask, _) = MaskDecoder.Decode(raster, path, table);
        }

        return new DecodedMask(mask, raster.Grid, table.Format.Name, table.Format.MarksFill);
    }
}
