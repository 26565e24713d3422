namespace Catalog.Domain.Masks;

/// <summary>What a mask says of one pixel. Cloud wins over shadow, and shadow over snow. The numbers are stored.</summary>
public enum PixelClass : byte
{
    Fill = 0,
    Clear = 1,
    Cloud = 2,
    Shadow = 3,
    Snow = 4,
}
