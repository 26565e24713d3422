namespace Catalog.Domain.Imaging.Compression;

/// <summary>
/// A setting for each of five bins of the inter-pixel coefficient: a look-up in place of encoding. An empty bin is null.
/// </summary>
public static class CompressionTable
{
    public const int Bins = 5;

    /// <summary>Where the second and later bins start.</summary>
    private static readonly double[] Edges = [3, 6, 10, 15];

    /// <summary>
    /// The JPEG qualities that Starobinets et al. (2017) print as an example. They are too strong for most scenes.
    /// </summary>
    public static IReadOnlyList<int?> Published { get; } = [5, 10, 20, 50, 80];

    public static int BinOf(double interpixel) => Edges.Count(edge => interpixel >= edge);

    /// <summary>Each bin takes the mildest setting that any scene in it or in a smoother bin needed.</summary>
    public static int?[] Calibrate(Codec codec, IReadOnlyCollection<(double Interpixel, int Setting)> scenes) =>
    [
        .. Enumerable.Range(0, Bins).Select(bin => scenes.Any(scene => BinOf(scene.Interpixel) == bin)
            ? codec.Settings.First(setting => scenes.Any(scene => scene.Setting == setting && BinOf(scene.Interpixel) <= bin))
            : (int?)null),
    ];
}
