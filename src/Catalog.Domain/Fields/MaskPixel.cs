namespace Catalog.Domain.Fields;

/// <summary>A pixel of a mask, by its column and row.</summary>
internal readonly record struct MaskPixel(int X, int Y)
{
    /// <summary>Stands for a place that is not on the mask.</summary>
    public static MaskPixel None => new(-1, -1);

    public bool IsOnMask => X >= 0;
}
