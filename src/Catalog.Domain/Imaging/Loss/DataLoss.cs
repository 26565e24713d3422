using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Loss;

public enum DataLossMethod
{
    /// <summary>Blocks by the seams around them, with the ratio deciding doubtful cases; and dropped lines.</summary>
    Seams,

    /// <summary>
    /// The ratio of each 8×8 block to its ring and nothing else, as Ustin (2020) has it. It raises many false alarms.
    /// </summary>
    Ratio,
}

/// <param name="Ratio">How many times brighter or darker than its ring a window must be to stand out.</param>
public sealed record DataLossOptions(DataLossMethod Method = DataLossMethod.Seams, double Ratio = 2);

/// <summary>Where an image lost data: suspect blocks and lines among its valid pixels, and nodata inside the scene.</summary>
public sealed record DataLoss(BitMask Blocks, BitMask Lines, BitMask Holes, long ValidPixels)
{
    public const int MinimumSide = 32;

    /// <summary>The scene without its collar, of which all shares are taken.</summary>
    public long ImagedPixels { get; } = ValidPixels + Holes.Count;

    public long LostPixels => Blocks.CountUnion(Lines);

    /// <summary>Null for an image with a side under <see cref="MinimumSide"/>.</summary>
    public static DataLoss? Find(ByteImage image, DataLossOptions options)
    {
        if (Math.Min(image.Width, image.Height) < MinimumSide)
        {
            return null;
        }

        BitMask blocks = new(image.Width, image.Height), lines = new(image.Width, image.Height);
        var valid = new BitMask(image.Width, image.Height);
        var withLines = options.Method == DataLossMethod.Seams;
        foreach (var strip in image.Strips(Math.Max(LostBlocks.Margin, LostRuns.Margin)))
        {
            new LostBlocks(strip, options).AddTo(blocks);
            foreach (var run in withLines ? LostRuns.In(strip) : [])
            {
                lines.Add(run);
            }

            for (var y = strip.Top; y < strip.Bottom; y++)
            {
                valid.AddRow(y, strip.Pixels.Alpha(y - strip.Origin));
            }
        }

        foreach (var run in withLines ? image.Transposed().Strips(LostRuns.Margin).SelectMany(LostRuns.In) : [])
        {
            lines.Add(run.Transposed());
        }

        return new(blocks, lines, Loss.Holes.In(valid), valid.Count);
    }
}
