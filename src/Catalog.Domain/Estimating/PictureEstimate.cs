using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Estimating;

/// <summary>The estimate for an image whose levels are not reflectance, or whose bands are too few or unknown.</summary>
internal static class PictureEstimate
{
    /// <summary>Looser than the rule for cloud, so that it takes in sand as well.</summary>
    private static readonly CloudEstimate Pale = new(80, 0.45);

    public static EstimatedMask Of(ByteImage image, RasterGrid grid)
    {
        var reduced = Reduction.Reduce(image, CloudEstimate.LargestSide);
        var (mask, coarser) = CloudEstimate.Tuned.Of(reduced, grid);
        if (image.Bands == 1)
        {
            return new(mask, coarser, [], [EstimateDoubts.OneBand]);
        }

        var isAmbiguous = Pale.MaskOf(reduced).Count(PixelClass.Cloud) > EstimatedMask.MostAmbiguous * mask.ValidPixels;
        return new(mask, coarser, [], isAmbiguous ? [EstimateDoubts.SnowOrSand] : []);
    }
}
