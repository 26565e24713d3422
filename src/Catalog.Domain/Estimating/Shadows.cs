using System.Runtime.CompilerServices;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;

namespace Catalog.Domain.Estimating;

/// <summary>
/// Shadow is land that is darker in the near infrared than the land around it, with enough cloud around to have cast it.
/// Surroundings are counted in cells.
/// </summary>
internal sealed class Shadows(Reflectance image, PixelClass[] classes)
{
    private const int CellSide = 32;
    private const int ReachCells = 3;

    /// <summary>Of the brightness of the land around.</summary>
    private const float Brightest = 0.8f;

    /// <summary>Dark land that outnumbers the clouds by more than this is forest, wet soil or a slope.</summary>
    private const float MostShadowPerCloud = 5;

    private readonly float[] _red = image[SpectralBand.Red];
    private readonly float[] _nir = image[SpectralBand.Nir];
    private readonly int _across = (image.Width + CellSide - 1) / CellSide;
    private readonly int _down = (image.Height + CellSide - 1) / CellSide;

    /// <summary>Turns clear pixels into shadow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mark()
    {
        float[] cloud = NewCells(), land = NewCells(), light = NewCells(), dark = NewCells();
        foreach (var (cell, start, end) in Stretches())
        {
            for (var i = start; i < end; i++)
            {
                cloud[cell] += classes[i] == PixelClass.Cloud ? 1 : 0;
                if (IsLand(i))
                {
                    land[cell]++;
                    light[cell] += _nir[i];
                }
            }
        }

        float[] limit = [.. Around(light).Zip(Around(land), (sum, count) => Brightest * sum / count)];
        foreach (var (cell, start, end) in Stretches())
        {
            for (var i = start; i < end; i++)
            {
                dark[cell] += _nir[i] < limit[cell] && IsLand(i) ? 1 : 0;
            }
        }

        float[] darkAround = Around(dark), cloudAround = Around(cloud);
        foreach (var (cell, start, end) in Stretches())
        {
            for (var i = start; i < end && darkAround[cell] <= MostShadowPerCloud * cloudAround[cell]; i++)
            {
                classes[i] = _nir[i] < limit[cell] && IsLand(i) ? PixelClass.Shadow : classes[i];
            }
        }
    }

    /// <summary>Water is darker in the near infrared than in red. Snow would make all other ground seem shaded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLand(int i) => classes[i] == PixelClass.Clear && _nir[i] >= (_nir[i] < 0.06f ? _red[i] : 0.75f * _red[i]);

    /// <summary>The pixels of each row that lie in one cell.</summary>
    private IEnumerable<(int Cell, int Start, int End)> Stretches()
    {
        for (var y = 0; y < image.Height; y++)
        {
            for (var x = 0; x < image.Width; x += CellSide)
            {
                var start = (y * image.Width) + x;
                yield return ((y / CellSide * _across) + (x / CellSide), start, start + Math.Min(CellSide, image.Width - x));
            }
        }
    }

    private float[] NewCells() => Reflectance.NewPlane(_across, _down);

    private float[] Around(float[] cells) => BoxMean.Of(cells, _across, _down, ReachCells);
}
