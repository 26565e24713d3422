using System.Runtime.InteropServices;
using Catalog.Domain.Masks;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Masks;

/// <summary>A mask on which polygons are drawn. Ground under several polygons counts once.</summary>
internal sealed class PolygonCanvas
{
    private readonly int _width;
    private readonly PixelClass[] _pixels;
    private readonly PolygonSpans _spans;
    private readonly Func<Coordinate, Coordinate> _toPixel;

    public PolygonCanvas(int width, int height, PixelClass background, Func<Coordinate, Coordinate> toPixel)
    {
        _width = width;
        _pixels = new PixelClass[width * height];
        _pixels.AsSpan().Fill(background);
        _spans = new PolygonSpans(width, height);
        _toPixel = toPixel;
    }

    /// <summary>Within the document's polygons, turns the pixels of one class into another.</summary>
    public void Draw(GmlDocument document, PixelClass from, PixelClass to)
    {
        foreach (var polygon in document.Polygons)
        {
            var rings = polygon.Select(ring => ring.Select(_toPixel).ToArray());
            foreach (var (row, start, end) in _spans.Inside(rings, "mask"))
            {
                MemoryMarshal.AsBytes(_pixels.AsSpan((row * _width) + start, end - start)).Replace((byte)from, (byte)to);
            }
        }
    }

    public RunMask ToRuns()
    {
        var builder = new RunMaskBuilder(_width);
        for (var start = 0; start < _pixels.Length; start += _width)
        {
            builder.AddRow(_pixels.AsSpan(start, _width));
        }

        return builder.Build();
    }
}
