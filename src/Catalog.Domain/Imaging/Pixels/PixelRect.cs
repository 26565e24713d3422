namespace Catalog.Domain.Imaging.Pixels;

/// <summary>A rectangle of pixels. X is the column and Y the row, both from 0; Right and Bottom are just outside.</summary>
public readonly record struct PixelRect(int X, int Y, int Width, int Height)
{
    public int Right => X + Width;

    public int Bottom => Y + Height;

    public long Area => (long)Width * Height;

    public PixelRect Transposed() => new(Y, X, Height, Width);

    /// <summary>
    /// The smallest rectangle of whole cells that holds this one, cut at the edge of <paramref name="bounds"/>.
    /// </summary>
    public PixelRect AlignedTo(int cell, PixelRect bounds)
    {
        int left = X / cell * cell, top = Y / cell * cell;
        var right = Math.Min((Right + cell - 1) / cell * cell, bounds.Right);
        var bottom = Math.Min((Bottom + cell - 1) / cell * cell, bounds.Bottom);
        return new(left, top, right - left, bottom - top);
    }
}
