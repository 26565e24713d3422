using Catalog.Domain.Masks;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>An image with its clouds made nodata. The mask covers the same extent, at any resolution.</summary>
public sealed class GroundImage(ByteImage image, RunMask clouds) : ByteImage(image.Width, image.Height, image.Bands)
{
    private Picture? _whole;

    public override Picture Read(PixelRect area) => Read(area, null);

    public override Picture Read(PixelRect area, Picture? spent)
    {
        var ground = Picture.Reusing(spent, area, Bands);
        _whole = image.Read(area, _whole);
        _whole.Bytes.CopyTo(ground.Bytes);
        for (var y = 0; y < area.Height; y++)
        {
            foreach (var run in clouds.Row((int)((area.Y + y + 0.5) * clouds.Height / Height)))
            {
                if (run.Class == PixelClass.Cloud)
                {
                    ground.Alpha(y)[Column(run.Start)..Column(run.End)].Clear();
                }
            }
        }

        return ground;

        int Column(int maskColumn) =>
            Math.Clamp((int)Math.Round((double)maskColumn * Width / clouds.Width) - area.X, 0, area.Width);
    }
}
