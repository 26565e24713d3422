namespace Catalog.Domain.Imaging.Pixels;

/// <summary>
/// An 8-bit image of one band or three (red, green, blue), which may be too large to hold, so it is read in parts.
/// </summary>
public abstract class ByteImage(int width, int height, int bands)
{
    /// <summary>A multiple of 8, so that every strip starts on the grid of blocks.</summary>
    private const int StripRows = 512;

    public int Width { get; } = width;

    public int Height { get; } = height;

    public int Bands { get; } = bands;

    public PixelRect Bounds => new(0, 0, Width, Height);

    /// <summary>The pixels of a rectangle inside the image. The result may share its memory with the image.</summary>
    public abstract Picture Read(PixelRect area);

    /// <summary>The same, but it may overwrite an earlier result, so that a pass over a large image leaves no garbage.</summary>
    public virtual Picture Read(PixelRect area, Picture? spent) => Read(area);

    /// <summary>
    /// The image from top to bottom, each strip with up to <paramref name="margin"/> rows of its neighbours, and good until
    /// the next is read.
    /// </summary>
    public IEnumerable<Strip> Strips(int margin = 0)
    {
        Picture? pixels = null;
        for (var top = 0; top < Height; top += StripRows)
        {
            var bottom = Math.Min(top + StripRows, Height);
            int first = Math.Max(top - margin, 0), end = Math.Min(bottom + margin, Height);
            pixels = Read(new(0, first, Width, end - first), pixels);
            yield return new(pixels, first, top, bottom);
        }
    }

    /// <summary>The image with rows and columns exchanged, so that a kernel written for one direction serves both.</summary>
    public ByteImage Transposed() => new TransposedImage(this);
}

/// <summary>Image rows <paramref name="Top"/> to <paramref name="Bottom"/> (exclusive), with their margins.</summary>
/// <param name="Origin">The image row that is row 0 of <paramref name="Pixels"/>.</param>
public readonly record struct Strip(Picture Pixels, int Origin, int Top, int Bottom);
