using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

internal sealed class RasterMaskReader : IMaskFileReader
{
    public string? MediaTypeOf(ReadOnlySpan<byte> head) => FileSignature.MediaType(head);

    public DecodedMask Read(MaskFile file)
    {
        using var raster = Raster.Open(file.Path, "mask");
        var layout = new MaskLayout(
            raster.BandCount, raster.SampleType, StripReader.NoDataCode(raster), raster.Driver is "PNG" or "JPEG");
        var choice = new FormatChoice(file.StatedFormat, file.Name, file.SceneId, layout);

        var (mask, values) = MaskDecoder.Decode(raster, file.Path, choice.FirstGuess);
        var table = choice.Confirm(values);
        if (!table.AgreesWith(choice.FirstGuess, values))
        {
            (mask, _) = MaskDecoder.Decode(raster, file.Path, table);
        }

        return new DecodedMask(mask, raster.Grid, table.Format.Name, table.Format.MarksFill);
    }
}
