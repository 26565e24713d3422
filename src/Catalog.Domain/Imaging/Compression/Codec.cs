using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>A lossy format and the settings that are tried for it.</summary>
/// <param name="Lossless">The setting that stands for "do not compress lossily", which sorts before the mildest.</param>
/// <param name="Ladder">The lossy settings, mildest first.</param>
public sealed record Codec(string Name, int Lossless, IReadOnlyList<int> Ladder)
{
    /// <summary>Settings are qualities.</summary>
    public static Codec Jpeg { get; } = new("jpeg", 100, [95, 90, 80, 50, 20, 10, 5]);

    /// <summary>Settings are compression ratios.</summary>
    public static Codec Jpeg2000 { get; } = new("jpeg2000", 1, [2, 4, 8, 16, 32, 64]);

    public static IReadOnlyList<Codec> All { get; } = [Jpeg, Jpeg2000];

    /// <summary>Every setting, from lossless to the strongest.</summary>
    public IEnumerable<int> Settings => Ladder.Prepend(Lossless);

    public static Codec Named(string? name) =>
        All.FirstOrDefault(codec => codec.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException("codec", "The codec must be jpeg or jpeg2000.");
}

/// <summary>A real encoder and decoder of a <see cref="Codec"/>.</summary>
public interface IEncoder
{
    Codec Codec { get; }

    /// <summary>The side of the squares that are coded independently of one another in an image of this size.</summary>
    int CellSize(int width, int height);

    /// <summary>What a part of an image, made of whole cells, looks like after encoding and decoding.</summary>
    Picture RoundTrip(Picture part, int setting, int cellSize);
}
