using Catalog.Domain.Masks;

namespace Catalog.Domain.Tests.Masks;

/// <summary>Synthetic masks for tests.</summary>
internal static class Drawn
{
    private const string Symbols = " .#s*";

    /// <summary>From rows of text: a space is fill, a dot clear, # cloud, s shadow and * snow.</summary>
    public static RunMask From(params string[] rows) =>
        RunMask.Create(rows[0].Length, rows.Length, (x, y) => (PixelClass)Symbols.IndexOf(rows[y][x]));

    public static RunMask Clouds(int side, Func<int, int, bool> isCloud) =>
        RunMask.Create(side, side, (x, y) => isCloud(x, y) ? PixelClass.Cloud : PixelClass.Clear);

    /// <summary>Up to 70 pixels a side, with every class, and anything from a few specks of cloud to a labyrinth.</summary>
    public static RunMask Noise(Random random)
    {
        var (cloud, other) = (Math.Pow(random.NextDouble(), 3) * 0.7, random.NextDouble() * 0.3);
        return RunMask.Create(random.Next(1, 70), random.Next(1, 70), (x, y) =>
            random.NextDouble() < cloud ? PixelClass.Cloud
            : random.NextDouble() < other && x + y > 0 ? (PixelClass)random.Next(5)
            : PixelClass.Clear);
    }

    public static IEnumerable<(int X, int Y)> Pixels(this RunMask mask) =>
        Enumerable.Range(0, mask.Width * mask.Height).Select(i => (i % mask.Width, i / mask.Width));

    public static string[] ToText(this RunMask mask) =>
        [.. mask.Pixels().Select(pixel => Symbols[(int)mask[pixel.X, pixel.Y]]).Chunk(mask.Width).Select(row => new string(row))];
}
