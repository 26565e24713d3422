using System.Text.RegularExpressions;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Masks;

/// <summary>The files beside a mask that it cannot be read rightly without: they place it, or tell its fill.</summary>
internal static partial class MaskCompanions
{
    /// <summary>For messages.</summary>
    public const string Kinds = "a world file, a .prj, an .aux.xml, a .msk, MAJA's EDG mask, or Airbus's ROI or SNW mask";

    /// <summary>MAJA's edge mask, which is set where nothing was imaged.</summary>
    public static MaskFormat Edge { get; } = new("edge", value => value == 0 ? PixelClass.Clear : PixelClass.Fill);

    /// <summary>GDAL's mask band as a file of its own, which is 0 where there is no data.</summary>
    public static MaskFormat MaskBand { get; } = new("mask band", value => value == 0 ? PixelClass.Fill : PixelClass.Clear);

    /// <summary>The names that a mask's companions would have, in its folder.</summary>
    public static IEnumerable<string> NamesFor(string maskName)
    {
        if (AirbusKindOf(maskName) == "CLD")
        {
            var word = AirbusKind().Match(maskName);
            string[] kinds = word.Value == "cld" ? ["roi", "snw"] : ["ROI", "SNW"];
            return kinds.Select(kind => AirbusKind().Replace(maskName, kind, count: 1));
        }

        string[] fills = [$"{maskName}.msk", maskName.Replace("_CLM_", "_EDG_").Replace("_clm_", "_edg_")];
        return SideFiles.NamesFor(maskName).Concat(fills).Where(name => name != maskName);
    }

    public static bool IsCompanion(string name) =>
        SideFiles.KindOf(name) is not null || FillFormatOf(name) is not null || AirbusKindOf(name) is "ROI" or "SNW";

    /// <summary>CLD, ROI or SNW for Airbus's masks of cloud, the imaged area and snow; null for any other file.</summary>
    /// <remarks>Rasters never reach the pattern, whose first use would add a tenth to the start of a command.</remarks>
    public static string? AirbusKindOf(string name) =>
        name.EndsWith(".gml", StringComparison.OrdinalIgnoreCase) && AirbusKind().Match(name) is { Success: true } word
            ? word.Value.ToUpperInvariant()
            : null;

    /// <summary>How to read a companion that tells fill; null for any other file.</summary>
    public static MaskFormat? FillFormatOf(string name)
    {
        if (name.EndsWith(".msk", StringComparison.OrdinalIgnoreCase))
        {
            return MaskBand;
        }

        return SideFiles.KindOf(name) is null && new MaskName(name).Has("_EDG_") ? Edge : null;
    }

    [GeneratedRegex(@"(?<![a-z])(cld|roi|snw)(?=_)", RegexOptions.IgnoreCase)]
    private static partial Regex AirbusKind();
}
