using System.Numerics;
using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Cli.Assess;

/// <summary>
/// Loading GDAL keeps one core busy for longer than most masks do. Measuring a toy mask on the other core meanwhile has the
/// JIT compile the whole path before the first real pixel arrives.
/// </summary>
internal static class JitWarmUp
{
    private const int Side = 40;

    public static void Run()
    {
        var mask = RunMask.Stack([Scan<byte>(), Scan<ushort>()]);
        var clouds = CloudAnalysis.Of(mask, new RasterGrid(Side, mask.Height, PixelMetres: 100));
        new AssessReport(TextWriter.Null, TextWriter.Null, asJson: true).Add(new Assessment("") { Format = "", Clouds = clouds });
    }

    private static RunMask Scan<T>()
        where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
    {
        var pixels = new T[Side * Side];
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = T.CreateTruncating(i % 7 == 0 ? i % 3 : 1);
        }

        var builder = new RunMaskBuilder(Side);
        new RunScanner(new ClassTable(MaskFormats.Parse("fmask"), null), 1 << 8).Scan<T>(pixels, Side, Side, Side, builder);
        return builder.Build();
    }
}
