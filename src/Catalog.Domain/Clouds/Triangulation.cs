using System.Runtime.CompilerServices;

namespace Catalog.Domain.Clouds;

/// <summary>A triangle's class by c: by default, the area of its three clouds over its own area.</summary>
public enum Concentration : byte
{
    /// <summary>c &lt; 0.05: background.</summary>
    Low,

    /// <summary>0.05 ≤ c &lt; 1.</summary>
    Medium,

    /// <summary>c ≥ 1.</summary>
    High,
}

/// <summary>
/// The Delaunay triangulation of a mask's cloud centres. Triangle t has the sides 3t, 3t + 1 and 3t + 2, each of which starts
/// at one of its corners.
/// </summary>
public sealed class Triangulation
{
    private const int BackgroundRatio = 20;

    private readonly Cloud[] _clouds;
    private readonly int[] _corners;
    private readonly int[] _twins;
    private readonly Concentration[] _classes;
    private readonly bool[] _countsAsPrinted;

    internal Triangulation(Cloud[] clouds, string ratio = ConcentrationRatio.Inverse)
    {
        _clouds = clouds;
        (_corners, _twins) = Delaunay.Triangulate(clouds);
        _classes = new Concentration[_corners.Length / 3];
        _countsAsPrinted = new bool[_classes.Length];
        Classify(asPrinted: ratio == ConcentrationRatio.Printed);
    }

    /// <summary>The number of triangles: none with fewer than three clouds, or with all on one line.</summary>
    public int Count => _classes.Length;

    internal int CloudCount => _clouds.Length;

    /// <summary>The side that follows around the same triangle.</summary>
    public static int Next(int side) => side % 3 == 2 ? side - 2 : side + 1;

    public Concentration ClassOf(int triangle) => _classes[triangle];

    /// <summary>Where a side starts, in pixel coordinates.</summary>
    public (double X, double Y) Start(int side) => ((double)CloudAt(side).X / Cloud.Unit, (double)CloudAt(side).Y / Cloud.Unit);

    /// <summary>The same side in the neighbouring triangle, or -1 on the hull.</summary>
    public int Twin(int side) => _twins[side];

    internal bool CountsAsPrinted(int triangle) => _countsAsPrinted[triangle];

    internal int CloudIndexAt(int side) => _corners[side];

    internal ref readonly Cloud CloudAt(int side) => ref _clouds[_corners[side]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Classify(bool asPrinted)
    {
        for (var triangle = 0; triangle < Count; triangle++)
        {
            var (a, b, c) = (CloudAt(3 * triangle), CloudAt((3 * triangle) + 1), CloudAt((3 * triangle) + 2));
            var area = Cloud.Turn(a, b, c);
            var cloud = (a.Pixels + b.Pixels + c.Pixels) * 2 * Cloud.Unit * Cloud.Unit;
            var printed = ClassOfRatio(area, cloud);
            _classes[triangle] = asPrinted ? printed : ClassOfRatio(cloud, area);
            _countsAsPrinted[triangle] = printed != Concentration.Low;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Concentration ClassOfRatio(long numerator, long denominator) =>
        numerator >= denominator ? Concentration.High
        : BackgroundRatio * numerator >= denominator ? Concentration.Medium
        : Concentration.Low;
}
