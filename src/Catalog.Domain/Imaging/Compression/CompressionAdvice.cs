using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>One setting tried: the median movement of each Hu invariant, and whether all stayed within tolerance.</summary>
public sealed record CompressionTrial(int Setting, IReadOnlyList<double> Deviations, bool Passed);

/// <summary>The strongest setting that keeps an image's Hu invariants within tolerance, as every milder one does.</summary>
public sealed record CompressionAdvice(int Setting, IReadOnlyList<CompressionTrial> Trials)
{
    /// <summary>Null when the image has no fragment to judge by; <see cref="WhyNone"/> says why.</summary>
    public static CompressionAdvice? Find(
        ByteImage image, Fragments fragments, IEncoder encoder, IReadOnlyList<double> tolerances,
        CancellationToken stop = default)
    {
        return fragments.Areas.Count == 0 ? null : Choose(encoder.Codec, Deviations, tolerances);

        double[] Deviations(int setting)
        {
            stop.ThrowIfCancellationRequested();
            return Try(image, fragments, encoder, setting);
        }
    }

    /// <summary>
    /// Tries the settings from the mildest, and stops at the first that fails: passing again later is only luck.
    /// </summary>
    public static CompressionAdvice Choose(Codec codec, Func<int, double[]> deviationsAt, IReadOnlyList<double> tolerances)
    {
        var trials = new List<CompressionTrial>();
        foreach (var setting in codec.Ladder.TakeWhile(_ => trials.TrueForAll(trial => trial.Passed)))
        {
            var deviations = deviationsAt(setting);
            trials.Add(new(setting, deviations, HuInvariants.AreWithin(deviations, tolerances)));
        }

        return new(trials.FindLast(trial => trial.Passed)?.Setting ?? codec.Lossless, trials);
    }

    public static string WhyNone(ByteImage image) => Math.Min(image.Width, image.Height) < Fragments.Side
        ? Score.TooSmall(Fragments.Side)
        : $"The image has no {Fragments.Side}×{Fragments.Side} fragment that is wholly valid and not constant.";

    /// <summary>
    /// Cells are coded independently, so coding only those under the fragments gives what the whole file would hold.
    /// </summary>
    private static double[] Try(ByteImage image, Fragments fragments, IEncoder encoder, int setting)
    {
        var cell = encoder.CellSize(image.Width, image.Height);
        if (fragments.Areas.Sum(area => area.AlignedTo(cell, image.Bounds).Area) >= image.Bounds.Area)
        {
            return fragments.Deviations(encoder.RoundTrip(image.Read(image.Bounds), setting, cell).Read);
        }

        return fragments.Deviations(area =>
        {
            var cells = area.AlignedTo(cell, image.Bounds);
            var decoded = encoder.RoundTrip(image.Read(cells), setting, cell);
            return decoded.Read(area with { X = area.X - cells.X, Y = area.Y - cells.Y });
        });
    }
}
