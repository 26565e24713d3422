using static Catalog.Domain.Masks.MaskFormat;

namespace Catalog.Domain.Masks.Formats;

internal static class Airbus
{
    /// <summary>SPOT 6 and 7, Pléiades and Pléiades Neo: polygons, drawn as 1 on 0.</summary>
    public static readonly MaskFormat Gml = new("airbus-gml", value => ClassOf(value != 0))
    {
        Matches = name => name.Has("_CLD_") && name.Has("_GML_") ? NameMatch.Likely : NameMatch.None,
        MarksFill = false,
    };
}
