using System.Numerics;
using System.Runtime.CompilerServices;
using Catalog.Domain.Providers;

namespace Catalog.Domain.Estimating;

/// <summary>
/// What a network sees of a pixel: its brightness in each band, and its colour. Its neighbours are left out, so that one
/// network serves every size of pixel, and smooth snow is not taken for smooth cloud.
/// </summary>
internal sealed class PixelFeatures
{
    /// <summary>Brighter samples are glint or saturation, and say nothing more.</summary>
    private const float Brightest = 1.3f;

    /// <summary>Keeps the noise of dark water from looking like a strong colour.</summary>
    private const float DarkLevel = 0.02f;

    /// <summary>About where the cirrus band stops being haze. The root alone spends its range on thick cloud.</summary>
    private const float CirrusLevel = 0.02f;

    private readonly float[][] _bands;
    private readonly float[]? _cirrus;
    private readonly (float[] First, float[] Second)[] _pairs;

    /// <param name="bands">In the order of their wavelengths, with cirrus last.</param>
    public PixelFeatures(Reflectance image, IReadOnlyList<SpectralBand> bands)
    {
        _bands = [.. bands.Select(band => image[band])];
        _cirrus = bands.Contains(SpectralBand.Cirrus) ? image[SpectralBand.Cirrus] : null;
        _pairs = [.. PairsOf(bands).Select(pair => (image[pair.First], image[pair.Second]))];
    }

    public int Count => _bands.Length + _pairs.Length + (_cirrus is null ? 0 : 1);

    /// <summary>The features of a vector's worth of pixels, from an index on. Fill gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int index, Span<Vector<float>> features)
    {
        // Roots spread out the dark end, where thin cloud is decided.
        var next = 0;
        foreach (var band in _bands)
        {
            features[next++] = Vector.SquareRoot(Load(band, index));
        }

        foreach (var (first, second) in _pairs)
        {
            Vector<float> a = Load(first, index), b = Load(second, index);
            features[next++] = (a - b) / (a + b + new Vector<float>(DarkLevel));
        }

        if (_cirrus is not null)
        {
            var cirrus = Load(_cirrus, index);
            features[next] = cirrus / (cirrus + new Vector<float>(CirrusLevel));
        }
    }

    /// <summary>Neighbours in the spectrum, and the pair of the snow index.</summary>
    private static IEnumerable<(SpectralBand First, SpectralBand Second)> PairsOf(IReadOnlyList<SpectralBand> bands)
    {
        var ground = bands.Where(band => band != SpectralBand.Cirrus).ToList();
        var neighbours = ground.Zip(ground.Skip(1));
        return bands.Contains(SpectralBand.Swir16) ? neighbours.Append((SpectralBand.Green, SpectralBand.Swir16)) : neighbours;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(float[] plane, int index) =>
        Vector.Clamp(new Vector<float>(plane, index), Vector<float>.Zero, new Vector<float>(Brightest));
}
