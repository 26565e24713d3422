using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

internal sealed class RasterMaskReader : IMaskFileReader
{
    public string? MediaTypeOf(ReadOnlySpan<byte> head) => FileSignature.MediaType(head);

    public DecodedMask Read(MaskFile file)
    {
        using var raster = Raster.Open(file.Path, "mask");
        raster.SideFilesElsewhere = file.Companions;
        var source = MaskSource.In(raster, file);
        var fills = file.Companions.Where(companion => MaskCompanions.FillFormatOf(companion.Name) is not null).ToList();
        var hasEdge = fills.Exists(fill => MaskCompanions.FillFormatOf(fill.Name) == MaskCompanions.Edge);
        var layout = LayoutOf(raster, source.Bands) with { HasEdgeMask = hasEdge };
        var choice = new FormatChoice(file.StatedFormat, source.Bands.TellingName, $"{file.SceneId} {file.Name}", layout);

        var (mask, values) = MaskDecoder.Decode(raster, file.Path, choice.FirstGuess, source);
        var table = choice.Confirm(values);
        if (!table.AgreesWith(choice.FirstGuess, values))
        {
            (mask, _) = MaskDecoder.Decode(raster, file.Path, table, source);
        }

        mask = fills.Aggregate(mask, WithFillOf);
        var hasMaskBand = source.HasMaskBand || source.Alpha is not null || fills.Count > 0;
        var evidence = new MaskEvidence(mask, table, values, raster.NoData(source.Bands.Numbers[0]), hasMaskBand);
        var warnings = evidence.Warnings();
        if (source.Bands.IsColour && table.Format.FromColour is not null
            && (evidence.NoData is byte.MaxValue or ushort.MaxValue || HasFlaggedCloudInCorner(raster, source, mask)))
        {
            // White is the colour of cloud, and of much padding.
            warnings.Add(QualityWarnings.NodataAmbiguous);
        }

        return new DecodedMask(mask, raster.Grid, table.Format.Name, table.Format.MarksFill || hasEdge)
        {
            Doubt = hasEdge ? FillDoubt.None : evidence.Doubt,
            Warnings = warnings,
            Band = source.IsFromStack ? source.Bands.Numbers[0] : null,
            FileBands = MaskBandFacts.Of(raster, table.Format, source.Bands.IsColour ? [] : source.Bands.Numbers, values),
        };
    }

    /// <summary>Padding takes in a corner, so cloud there that a spare flag turns off may be padding.</summary>
    private static bool HasFlaggedCloudInCorner(Raster raster, MaskSource source, RunMask mask)
    {
        if (source.SpareFlag is not { } band)
        {
            return false;
        }

        var flags = new ushort[raster.Width];
        foreach (var y in new[] { 0, raster.Height - 1 })
        {
            raster.Read(band, 0, y, raster.Width, 1, flags.AsSpan());
            var row = mask.Row(y);
            if ((flags[0] == 0 && row[0].Class == PixelClass.Cloud) || (flags[^1] == 0 && row[^1].Class == PixelClass.Cloud))
            {
                return true;
            }
        }

        return false;
    }

    private static MaskLayout LayoutOf(Raster raster, MaskBands bands)
    {
        var noData = PixelCodes.CodeOf(raster.NoData(bands.Numbers[0]));
        return new(bands.IsColour ? 1 : bands.Numbers.Length, raster.SampleType, noData, IsPicture: false)
        {
            Palette = raster.Driver == "PNG"
                ? raster.Palette().ConvertAll(entry => new Colour(entry.Red, entry.Green, entry.Blue))
                : [],
        };
    }

    private static RunMask WithFillOf(RunMask mask, NamedFile companion)
    {
        using var raster = Raster.Open(companion.Path, "mask_companion");
        if (raster.Width != mask.Width || raster.Height != mask.Height)
        {
            throw new InputException(
                "mask_companion",
                $"{Quoting.Quote(companion.Name)} is {raster.Width} x {raster.Height} pixels, and its mask "
                + $"{mask.Width} x {mask.Height}. They must be on one grid.");
        }

        var table = new ClassTable(MaskCompanions.FillFormatOf(companion.Name)!, NoData: null);
        return mask.WithFillOf(MaskDecoder.Decode(raster, companion.Path, table, MaskSource.FirstBand).Mask);
    }
}
