using System.Numerics;
using Catalog.Domain.Providers;

namespace Catalog.Domain.Estimating;

/// <summary>Some bands of a scene on one grid, each row after row. Fill is NaN.</summary>
internal sealed class Reflectance(int width, int height, IReadOnlyDictionary<SpectralBand, float[]> planes)
{
    public int Width => width;

    public int Height => height;

    public int Pixels => width * height;

    public IReadOnlyCollection<SpectralBand> Bands { get; } = [.. planes.Keys.Order()];

    /// <summary>The band's values, in an array from <see cref="NewPlane"/>.</summary>
    public float[] this[SpectralBand band] => planes[band];

    /// <summary>It has room after its last pixel, so that loops over whole vectors need no second loop for the rest.</summary>
    public static float[] NewPlane(int width, int height) => new float[(width * height) + Vector<float>.Count];
}
