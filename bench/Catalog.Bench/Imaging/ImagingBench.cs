using System.CommandLine;
using Catalog.Domain;

namespace Catalog.Bench.Imaging;

internal static class ImagingBench
{
    /// <summary>Three 16-bit band files of 915 pixels a side.</summary>
    public const string Scene = "S2B_33TWL_20230820_0_L2A";

    public static Command Create() => new("imaging", "The image metrics: speed and memory.")
    {
        KernelSpeed.Create(),
        FullSizeMemory.Create(),
    };

    public static string Shared(params string[] path) => Path.Combine(
    [
        Environment.GetEnvironmentVariable("CATALOG_SHARED")
            ?? throw new InputException("CATALOG_SHARED", "Set CATALOG_SHARED to the folder of real data and baselines."),
        .. path,
    ]);
}
