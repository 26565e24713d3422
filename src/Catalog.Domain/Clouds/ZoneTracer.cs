using NetTopologySuite.Geometries;

namespace Catalog.Domain.Clouds;

/// <summary>
/// Touching triangles of one class, dissolved. Rings are closed and in pixel coordinates; the first is the shell.
/// </summary>
public sealed record Zone(Concentration Class, List<Coordinate[]> Rings);

/// <summary>
/// Dissolves the medium and high triangles by walking the sides where the class changes. That takes linear time, where a
/// geometric union of 100,000 triangles takes seconds.
/// </summary>
public sealed class ZoneTracer
{
    private readonly Triangulation _mesh;
    private readonly int[] _zoneOfTriangle;
    private readonly bool[] _walked;
    private readonly int[] _placeInPath;
    private readonly List<int> _path = [];
    private readonly List<Ring> _rings = [];

    private ZoneTracer(Triangulation mesh)
    {
        _mesh = mesh;
        _zoneOfTriangle = new int[mesh.Count];
        _walked = new bool[3 * mesh.Count];
        _placeInPath = new int[mesh.CloudCount];
    }

    /// <summary>
    /// The zones, largest first. Past <paramref name="maxVertices"/> the smallest zones and holes are left out, and
    /// <c>IsComplete</c> is false.
    /// </summary>
    public static (List<Zone> Zones, bool IsComplete) Trace(Triangulation mesh, int maxVertices)
    {
        var tracer = new ZoneTracer(mesh);
        tracer.NumberZones();
        for (var side = 0; side < 3 * mesh.Count; side++)
        {
            if (!tracer._walked[side] && mesh.ClassOf(side / 3) != Concentration.Low && tracer.IsBorder(side))
            {
                tracer.Walk(side);
            }
        }

        return tracer.KeepLargest(maxVertices);
    }

    private bool IsBorder(int side) =>
        _mesh.Twin(side) is var twin && (twin < 0 || _mesh.ClassOf(twin / 3) != _mesh.ClassOf(side / 3));

    private void NumberZones()
    {
        var pending = new Stack<int>();
        for (var seed = 0; seed < _mesh.Count; seed++)
        {
            if (_zoneOfTriangle[seed] != 0 || _mesh.ClassOf(seed) == Concentration.Low)
            {
                continue;
            }

            _zoneOfTriangle[seed] = seed + 1;
            pending.Push(seed);
            while (pending.TryPop(out var triangle))
            {
                for (var side = 3 * triangle; side < (3 * triangle) + 3; side++)
                {
                    if (!IsBorder(side) && _zoneOfTriangle[_mesh.Twin(side) / 3] == 0)
                    {
                        _zoneOfTriangle[_mesh.Twin(side) / 3] = seed + 1;
                        pending.Push(_mesh.Twin(side) / 3);
                    }
                }
            }
        }
    }

    /// <summary>Follows a border once round. A valid ring may not touch itself, so each return to a corner closes one.</summary>
    private void Walk(int side)
    {
        while (!_walked[side])
        {
            _walked[side] = true;
            _path.Add(side);
            _placeInPath[_mesh.CloudIndexAt(side)] = _path.Count;
            side = Triangulation.Next(side);
            while (!IsBorder(side))
            {
                side = Triangulation.Next(_mesh.Twin(side));
            }

            if (_placeInPath[_mesh.CloudIndexAt(side)] is var place and > 0)
            {
                CloseRing(place - 1);
            }
        }
    }

    private void CloseRing(int start)
    {
        var sides = new int[_path.Count - start];
        _path.CopyTo(start, sides, 0, sides.Length);
        _path.RemoveRange(start, sides.Length);
        var area = 0L;
        foreach (var side in sides)
        {
            _placeInPath[_mesh.CloudIndexAt(side)] = 0;
            area += Cloud.Turn(_mesh.CloudAt(sides[0]), _mesh.CloudAt(side), _mesh.CloudAt(Triangulation.Next(side)));
        }

        _rings.Add(new Ring(sides, area));
    }

    /// <summary>
    /// A ring is larger than all that it encloses, so shells come before their holes, and holes before their islands.
    /// </summary>
    private (List<Zone> Zones, bool IsComplete) KeepLargest(int maxVertices)
    {
        var zones = new List<Zone>();
        var zoneByNumber = new Dictionary<int, Zone>();
        _rings.Sort((a, b) => (Math.Abs(b.Area), b.Area).CompareTo((Math.Abs(a.Area), a.Area)));
        foreach (var (sides, area) in _rings)
        {
            maxVertices -= sides.Length + 1;
            if (maxVertices < 0 && zones.Count > 0)
            {
                return (zones, false);
            }

            var triangle = sides[0] / 3;
            if (area > 0)
            {
                zones.Add(zoneByNumber[_zoneOfTriangle[triangle]] = new Zone(_mesh.ClassOf(triangle), []));
            }

            var ring = new Coordinate[sides.Length + 1];
            for (var i = 0; i < ring.Length; i++)
            {
                var (x, y) = _mesh.Start(sides[i % sides.Length]);
                ring[i] = new Coordinate(x, y);
            }

            zoneByNumber[_zoneOfTriangle[triangle]].Rings.Add(ring);
        }

        return (zones, true);
    }

    /// <param name="Area">Positive for a shell, negative for a hole.</param>
    private sealed record Ring(int[] Sides, long Area);
}
