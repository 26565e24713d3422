using System.Text.RegularExpressions;
using Catalog.Domain.Providers;

namespace Catalog.Domain.Estimating;

/// <summary>
/// The networks know the light at the top of the atmosphere. Correcting it to surface reflectance makes high cloud as blue as
/// snow, so the air of a clear day is put back. The figures are round ones, in the order of <see cref="SpectralBand"/>.
/// </summary>
internal static partial class ClearAir
{
    /// <summary>What passes through the ozone, down and up again.</summary>
    private static readonly float[] Transmittance = [0.985f, 0.93f, 0.96f, 1, 1, 1, 1];

    /// <summary>What the air adds to black ground.</summary>
    public static IReadOnlyList<float> Scattering { get; } = [0.065f, 0.035f, 0.02f, 0.007f, 0, 0, 0];

    /// <summary>Whether the name of a file or a product says that it holds surface reflectance.</summary>
    public static bool IsRemovedFrom(string name) => SurfaceProduct().IsMatch(name);

    public static ReflectanceScale PutBack(SpectralBand band, ReflectanceScale surface)
    {
        var (scattered, passed) = (Scattering[(int)band], Transmittance[(int)band]);
        var gain = passed * (1 - scattered);
        return new(gain * surface.Scale, (gain * surface.Offset) + (passed * scattered));
    }

    [GeneratedRegex(
        @"(?<![a-z])((MSI)?L2A|L2S[PR]|SR|[FS]RE_B[0-9]+A?|HLS\.?[LS]30)(?![a-z0-9])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SurfaceProduct();
}
