namespace Catalog.Domain.Fields;

/// <summary>A rectangle of pixels, without its right column and bottom row. It may reach beyond the raster.</summary>
internal readonly record struct PixelWindow(int Left, int Top, int Right, int Bottom)
{
    public bool IsEmpty => Right <= Left || Bottom <= Top;

    public PixelWindow Within(int width, int height) =>
        new(Math.Max(Left, 0), Math.Max(Top, 0), Math.Min(Right, width), Math.Min(Bottom, height));
}
