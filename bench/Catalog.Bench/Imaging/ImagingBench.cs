using System.CommandLine;

namespace Catalog.Bench.Imaging;

internal static class ImagingBench
{
    public static Command Create() => new("imaging");
}
