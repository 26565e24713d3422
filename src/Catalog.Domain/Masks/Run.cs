namespace Catalog.Domain.Masks;

/// <summary>The pixels of one row from <see cref="Start"/> up to, but not including, <see cref="End"/>. Eight bytes.</summary>
public readonly record struct Run
{
    private const int ClassBits = 3;
    private readonly int _endAndClass;

    public Run(int start, int end, PixelClass pixelClass)
    {
        Start = start;
        _endAndClass = (end << ClassBits) | (int)pixelClass;
    }

    public int Start { get; }

    public int End => _endAndClass >> ClassBits;

    public int Length => End - Start;

    public PixelClass Class => (PixelClass)(_endAndClass & ((1 << ClassBits) - 1));
}
