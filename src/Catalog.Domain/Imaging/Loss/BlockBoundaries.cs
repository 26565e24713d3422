using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

/// <summary>The horizontal boundaries of the 8-pixel grid. The vertical ones are those of the transposed image.</summary>
internal static class BlockBoundaries
{
    public const int Block = 8;
    public const int MinimumSide = 2 * Block;

    /// <summary>
    /// For each boundary, the luma of the eight rows above it and the eight below, in the same arrays each time. Rows past the
    /// end of the image are nodata, and so drop out like any other.
    /// </summary>
    public static IEnumerable<double[][]> Of(ByteImage image)
    {
        var rows = Lanes.NewRows(2 * Block, image.Width);
        foreach (var strip in image.Strips())
        {
            for (var top = strip.Top; top < strip.Bottom; top += Block)
            {
                for (var i = 0; i < Block; i++)
                {
                    (rows[i], rows[Block + i]) = (rows[Block + i], rows[i]);
                    if (top + i < strip.Bottom)
                    {
                        strip.Pixels.ReadLuma(top + i - strip.Origin, rows[Block + i], double.NaN);
                    }
                    else
                    {
                        Array.Fill(rows[Block + i], double.NaN);
                    }
                }

                if (top > 0)
                {
                    yield return rows;
                }
            }
        }
    }

    /// <summary>The mean of a measure across horizontal and across vertical boundaries.</summary>
    public static Score BothWays(ByteImage image, Func<ByteImage, Score> measure)
    {
        if (Math.Min(image.Width, image.Height) < MinimumSide)
        {
            return Score.Undefined(Score.TooSmall(MinimumSide));
        }

        Score down = measure(image), across = measure(image.Transposed());
        return (down.Value + across.Value) / 2 is { } mean ? mean : down.Value is null ? down : across;
    }
}
