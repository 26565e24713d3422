using System.CommandLine;

namespace Catalog.Bench.Masks;

internal static class MasksBench
{
    public static Command Create() => new("masks");
}
