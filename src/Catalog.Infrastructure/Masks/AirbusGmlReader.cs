using System.Text;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Masks.Formats;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>
/// Draws the CLD mask of a SPOT 6, SPOT 7, Pléiades or Pléiades Neo product, with its ROI as the imaged area and its SNW as snow.
/// </summary>
internal sealed partial class AirbusGmlReader : IMaskFileReader
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public string? MediaTypeOf(ReadOnlySpan<byte> head) =>
        FileSignature.IsGml(head) && AirbusOpening().IsMatch(Encoding.Latin1.GetString(head).Replace("\0", ""))
            ? "application/gml+xml"
            : null;

    public DecodedMask Read(MaskFile file)
    {
        if (file.StatedFormat is { } stated && stated != Airbus.Gml)
        {
            throw new InputException(
                "mask_format", $"The mask was sent as {stated}, but it is Airbus's GML. Leave mask_format out.");
        }

        var clouds = GmlDocument.Read(file.Path);
        var holdsOthers = clouds.MaskTypes.Any(type => !type.StartsWith("CLOUD", StringComparison.OrdinalIgnoreCase));
        if (holdsOthers || KindOf(clouds, file.Name) != "CLD")
        {
            throw clouds.Invalid("is not Airbus's cloud mask; send the CLD file, with ROI and SNW as its companions");
        }

        var imaged = Companion("ROI", file, clouds);
        var snow = Companion("SNW", file, clouds);
        var layout = AirbusGrid.Over(ExtentOf(clouds, imaged), AirbusGrid.EpsgOf(clouds), file.Footprint);
        var background = imaged is null ? PixelClass.Clear : PixelClass.Fill;
        var canvas = new PolygonCanvas(layout.Grid.Width, layout.Grid.Height, background, layout.ToPixel);
        if (imaged is not null)
        {
            canvas.Draw(imaged, PixelClass.Fill, PixelClass.Clear);
        }

        canvas.Draw(clouds, PixelClass.Clear, PixelClass.Cloud);
        if (snow is not null)
        {
            canvas.Draw(snow, PixelClass.Clear, PixelClass.Snow);
        }

        // A DIMAP footprint is only the image's frame, so no footprint lifts this warning.
        return new DecodedMask(canvas.ToRuns(), layout.Grid, Airbus.Gml.Name, MarksFill: imaged is not null)
        {
            Warnings = imaged is null ? [QualityWarnings.FillUnknown] : [],
        };
    }

    /// <summary>CLD, ROI, SNW, DET and so on. Empty masks look alike, so only the id or the name tells them apart.</summary>
    private static string KindOf(GmlDocument document, string fileName)
    {
        var match = KindInId().Match(document.Id);
        var kind = (match.Success ? match : KindInName().Match(fileName)).Groups["kind"].Value.ToUpperInvariant();

        // Pléiades calls its cloud mask NCN inside the file.
        return kind == "NCN" ? "CLD" : kind;
    }

    private static GmlDocument? Companion(string kind, MaskFile file, GmlDocument clouds)
    {
        var sent = file.Companions.Where(companion => MaskCompanions.AirbusKindOf(companion.Name) == kind).ToList();
        if (sent.Count > 1)
        {
            throw new InputException("mask_companion", $"There are {sent.Count} {kind} masks. Send only the cloud mask's own.");
        }

        if (sent.Count == 0)
        {
            return null;
        }

        var document = GmlDocument.Read(sent[0].Path, "mask_companion", Quoting.Quote(sent[0].Name));
        if (KindOf(document, sent[0].Name) != kind)
        {
            throw document.Invalid($"is named like Airbus's {kind} mask, but holds another");
        }

        if (AirbusGrid.EpsgOf(document) != AirbusGrid.EpsgOf(clouds) || !AreAlike(document.Bounds, clouds.Bounds))
        {
            throw document.Invalid("has another extent or CRS than the cloud mask; send both from one MASKS folder");
        }

        return document;
    }

    /// <summary>All masks of a product declare the extent of its image.</summary>
    private static bool AreAlike(Envelope one, Envelope other) =>
        one.IsNull || other.IsNull || one.Intersection(other).Area >= 0.98 * Math.Max(one.Area, other.Area);

    private static Envelope ExtentOf(GmlDocument clouds, GmlDocument? imaged)
    {
        if (imaged is null)
        {
            return clouds.Bounds.Area > 0
                ? clouds.Bounds
                : throw clouds.Invalid("does not say what was imaged; send the ROI mask as its companion");
        }

        var extent = new Envelope(imaged.Polygons.SelectMany(rings => rings).SelectMany(ring => ring));
        return extent.Area > 0 ? extent : throw imaged.Invalid("outlines no imaged ground");
    }

    /// <summary>Airbus's namespace, which early Sentinel-2 files have too, or its satellites' names.</summary>
    [GeneratedRegex(
        "^(?!.*\"S2[A-D]_).*(earth\\.esa\\.int/hma|_(SPOT[67]|PHR1[AB]|PNEO[0-9])_)", AnyCase | RegexOptions.Singleline)]
    private static partial Regex AirbusOpening();

    [GeneratedRegex("_img(?<kind>[a-z]{3})_msk$|^(?<kind>[a-z]{3})_.*_msk$", AnyCase | RegexOptions.NonBacktracking)]
    private static partial Regex KindInId();

    [GeneratedRegex("(?<![a-z])(?<kind>cld|roi|snw)(?![a-z])", AnyCase)]
    private static partial Regex KindInName();
}
