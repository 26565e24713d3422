using System.Runtime.CompilerServices;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>
/// The five attributes from which Zorea (2018) predicts opinion scores. They are indices, not levels of 0..255.
/// </summary>
public sealed record Attributes(double Acutance, double Noise, double Saturation, double Illumination, double DynamicRange)
{
    public const int Count = 5;

    /// <summary>Each attribute as a share of its nominal maximum.</summary>
    public double[] Fractions() => [Acutance / 255, Noise / 590, Saturation / 255, Illumination / 255, DynamicRange / 255];
}

/// <summary>An image's attributes, measured as it would be seen filling a 1920×1200 screen.</summary>
/// <param name="Sharpness">Acutance cell by cell, over the image's whole extent.</param>
public sealed record PerceivedQuality(Attributes Attributes, Plane Sharpness)
{
    private const int ScreenWidth = 1920, ScreenHeight = 1200;
    private const int SmallestSide = 32;

    /// <summary>Any narrower on screen, and no noise tile fits.</summary>
    private const int SmallestShownSide = 107;

    private const int Block = 7;

    /// <param name="reason">Why the result is null, when it is.</param>
    public static PerceivedQuality? Of(ByteImage image, out string reason)
    {
        var (width, height) = ScreenHeight * image.Width / image.Height <= ScreenWidth
            ? (ScreenHeight * image.Width / image.Height, ScreenHeight)
            : (ScreenWidth, ScreenWidth * image.Height / image.Width);
        var tooSmall = Math.Min(image.Width, image.Height) < SmallestSide;
        if (tooSmall || Math.Min(width, height) < SmallestShownSide)
        {
            reason = tooSmall ? Score.TooSmall(SmallestSide) : "The image is too narrow for its length to be judged on a screen.";
            return null;
        }

        reason = "The image is constant, or too little of it is valid.";
        var shown = Bilinear.Resize(image, width, height);
        var grey = Grey(shown);
        return NoiseSignature.Of(Grey(Bilinear.Resize(shown, width * 3 / 4, height * 3 / 4))) is { } noise
            && Acutance.Of(grey) is { } acutance
                ? new(new(acutance.Value, noise, Saturation(shown), Illumination(grey), DynamicRange(grey)), acutance.Cells)
                : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Picture Grey(Picture picture)
    {
        if (picture.Bands == 1)
        {
            return picture;
        }

        var grey = new Picture(picture.Width, picture.Height, 1);
        for (var y = 0; y < grey.Height; y++)
        {
            Span<byte> red = picture.Row(y, 0), green = picture.Row(y, 1), blue = picture.Row(y, 2), levels = grey.Row(y, 0);
            picture.Alpha(y).CopyTo(grey.Alpha(y));
            for (var x = 0; x < levels.Length; x++)
            {
                levels[x] = (byte)Luma.Rounded(red[x], green[x], blue[x]);
            }
        }

        return grey;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Saturation(Picture picture)
    {
        long sum = 0, count = 0;
        for (var y = 0; y < picture.Height && picture.Bands > 1; y++)
        {
            Span<byte> red = picture.Row(y, 0), green = picture.Row(y, 1), blue = picture.Row(y, 2), alpha = picture.Alpha(y);
            for (var x = 0; x < alpha.Length; x++)
            {
                int high = Math.Max(red[x], Math.Max(green[x], blue[x])), low = Math.Min(red[x], Math.Min(green[x], blue[x]));
                sum += (2 * 255 * (high - low) + high) / Math.Max(2 * high, 1) & alpha[x];
                count += alpha[x] & 1;
            }
        }

        return count > 0 ? (double)sum / count * 100 / 75 : 0;
    }

    /// <summary>The mean contrast of small blocks, times the mean level of those with more than average detail.</summary>
    private static double Illumination(Picture grey)
    {
        var blocks = new List<(double Mean, double Deviation, double Contrast)>();
        for (var y = 0; y + Block <= grey.Height; y += Block)
        {
            for (var x = 0; x + Block <= grey.Width; x += Block)
            {
                if (grey.IsValid(new PixelRect(x, y, Block, Block)))
                {
                    blocks.Add(DescribeBlock(grey, x, y));
                }
            }
        }

        var usual = blocks.Sum(block => block.Deviation) / (blocks.Count + 1);
        var detailed = blocks.FindAll(block => block.Deviation > usual);
        var exposure = detailed.Sum(block => block.Mean) / (detailed.Count + 1);
        return blocks.Average(block => block.Contrast) * exposure * 100 / 18.2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Mean, double Deviation, double Contrast) DescribeBlock(Picture grey, int left, int top)
    {
        const int pixels = Block * Block;
        int sum = 0, squares = 0, low = byte.MaxValue, high = 0;
        for (var y = top; y < top + Block; y++)
        {
            foreach (var level in grey.Row(y, 0).Slice(left, Block))
            {
                (sum, squares, low, high) = (sum + level, squares + level * level, Math.Min(low, level), Math.Max(high, level));
            }
        }

        var contrast = (double)(high - low) / Math.Max(high + low, 1);
        return ((double)sum / pixels, Math.Sqrt(pixels * squares - sum * sum) / pixels, contrast);
    }

    /// <summary>The entropy of the levels, leaving out clipped white.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double DynamicRange(Picture grey)
    {
        var counts = new int[256];
        for (var y = 0; y < grey.Height; y++)
        {
            Span<byte> levels = grey.Row(y, 0), alpha = grey.Alpha(y);
            for (var x = 0; x < levels.Length; x++)
            {
                counts[levels[x]] += alpha[x] & 1;
            }
        }

        counts[byte.MaxValue] = 0;
        double total = counts.Sum();
        var entropy = counts.Where(count => count > 0).Sum(count => count / total * Math.Log(total / count));
        return entropy * 100 / (Math.Log(256) - 0.58);
    }
}
