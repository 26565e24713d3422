using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Domain.Imaging.Compression;

/// <summary>
/// The inter-pixel coefficient: the mean absolute step between valid neighbours, across and down, over all bands.
/// </summary>
public static class Interpixel
{
    public static Score Of(ByteImage image)
    {
        long steps = 0, pairs = 0;
        var black = new byte[image.Width];
        foreach (var (pixels, origin, top, bottom) in image.Strips(margin: 1))
        {
            for (var y = top - origin; y < bottom - origin; y++)
            {
                Add(pixels, y, y, shift: 1);
                if (y > 0)
                {
                    Add(pixels, y, y - 1, shift: 0);
                }
            }
        }

        return pairs > 0
            ? (double)steps / (pairs * image.Bands)
            : Score.Undefined("The image has no two valid neighbouring pixels.");

        void Add(Picture pixels, int y, int neighbourRow, int shift)
        {
            ReadOnlySpan<byte> here = pixels.Alpha(y)[shift..], there = pixels.Alpha(neighbourRow);
            pairs += ByteMath.Distance(here, black, here, there) / Picture.Opaque;
            for (var band = 0; band < pixels.Bands; band++)
            {
                steps += ByteMath.Distance(pixels.Row(y, band)[shift..], pixels.Row(neighbourRow, band), here, there);
            }
        }
    }
}
