using Catalog.Domain.Estimating;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;

namespace Catalog.Bench.Estimating;

/// <summary>
/// A square of a real scene, altered at random. A few dozen scenes hold little snow, sand or thin cloud, so synthetic ones are
/// laid over real ground. Spectra are in the order of <see cref="SpectralBand"/>.
/// </summary>
internal sealed class VariedCrop
{
    public const int Side = 96;
    private const int Pixels = Side * Side;

    private readonly bool _seesCirrus;
    private readonly Random _random;

    public VariedCrop(LabelledScene scene, bool seesCirrus, Random random)
    {
        _seesCirrus = seesCirrus;
        _random = random;
        var width = scene.Image.Width;
        var corner = (random.Next(scene.Image.Height - Side + 1) * width) + random.Next(width - Side + 1);
        Image = new(Side, Side, scene.Image.Bands.ToDictionary(band => band, _ => Reflectance.NewPlane(Side, Side)));
        for (var y = 0; y < Side; y++)
        {
            Array.Copy(scene.Labels, corner + (y * width), Labels, y * Side, Side);
            foreach (var band in Image.Bands)
            {
                Array.Copy(scene.Image[band], corner + (y * width), Image[band], y * Side, Side);
            }
        }

        // References outline clouds generously, and mark cirrus from bands that we may not have.
        for (var i = 0; i < Pixels; i++)
        {
            Labels[i] = Labels[i] == PixelClass.Cloud && Image[SpectralBand.Blue][i] < 0.08 ? PixelClass.Fill : Labels[i];
        }

        Vary();
    }

    public Reflectance Image { get; }

    /// <summary>Fill also stands for cloud too faint to call either way.</summary>
    public PixelClass[] Labels { get; } = new PixelClass[Pixels];

    private void Vary()
    {
        var isClear = Labels.Count(label => label == PixelClass.Cloud) < 0.02 * Pixels;
        var ground = _random.NextDouble();
        if (isClear && ground < 0.25)
        {
            Cover(Snow(), share: Between(-0.3, 1.5), patchiness: 0.4f, relief: Between(0, 0.25));
        }
        else if (isClear && ground < 0.4)
        {
            Cover(Sand(), share: Between(0.3, 1.2), patchiness: 0.25f, relief: 0.05f);
        }

        if (_random.NextDouble() < 0.2)
        {
            Veil();
        }

        Recalibrate();
    }

    /// <summary>From fresh to old and dirty. High ground has too little air above it to hide snow from the cirrus band.</summary>
    private float[] Snow()
    {
        var (light, swir) = (Between(0.45, 1), Between(0.02, 0.14));
        var cirrus = MathF.Pow(Between(0, 1), 3) * swir * 1.5f;
        float[] spectrum =
            [1, Between(0.89, 0.95), Between(0.92, 0.98), Between(0.75, 0.97), swir, swir * Between(0.85, 1.1), cirrus];
        return Array.ConvertAll(spectrum, value => value * light);
    }

    private float[] Sand()
    {
        var blue = Between(0.14, 0.34);
        var red = Math.Min(0.55f, blue * Between(1.35, 2.1));
        var nir = red * Between(1.1, 1.3);
        var swir = nir * Between(1.05, 1.35);
        var green = float.Lerp(blue, red, Between(0.25, 0.6));
        return [blue, green, red, nir, swir, swir * Between(0.7, 0.97), Between(0.001, 0.008)];
    }

    /// <summary>The real ground's near infrared lends the cover its edges and its slopes.</summary>
    private void Cover(float[] spectrum, float share, float patchiness, float relief)
    {
        var (patches, terrain) = (Noise(), Standardised(Image[SpectralBand.Nir][..Pixels]));
        for (var i = 0; i < Pixels; i++)
        {
            var cover = Math.Clamp(share + (patchiness * (patches[i] + terrain[i])), 0, 1);
            var light = Math.Clamp(1 + (relief * terrain[i]), 0.25f, 1.4f);
            foreach (var band in Image.Bands)
            {
                Image[band][i] = float.Lerp(Image[band][i], spectrum[(int)band] * light, cover);
            }
        }
    }

    /// <summary>A layer that reflects some light and lets the rest through, down and up again. Ice is high and absorbs.</summary>
    private void Veil()
    {
        var isIce = _random.NextDouble() < 0.6;
        var swir = isIce ? Between(0.35, 0.7) : Between(0.7, 0.95);
        float[] spectrum = isIce
            ? [1, 0.96f, 0.98f, 1.02f, swir, swir * Between(0.8, 1), Between(0.2, 0.9)]
            : [1, 0.96f, 0.98f, 1.02f, swir, swir * Between(0.7, 0.85), Between(0, 0.03)];
        var mean = isIce && _seesCirrus ? Between(0.02, 0.25) : Between(0.04, 0.45);
        var (unevenness, noise) = (Between(0.1, 0.6), Noise());
        for (var i = 0; i < Pixels; i++)
        {
            var albedo = Math.Clamp(mean * (1 + (unevenness * noise[i])), 0, 0.9f);
            foreach (var band in Image.Bands)
            {
                var ground = Image[band][i];
                var through = (1 - albedo) * (1 - albedo) / (1 - (albedo * Math.Clamp(ground, 0, 0.95f)));
                Image[band][i] = (ground * through) + (albedo * spectrum[(int)band]);
            }

            var cirrus = _seesCirrus ? albedo * spectrum[(int)SpectralBand.Cirrus] : 0;
            if ((albedo > 0.03 || cirrus > 0.012) && Labels[i] is not (PixelClass.Fill or PixelClass.Cloud))
            {
                Labels[i] = albedo > 0.07 || cirrus > 0.02 ? PixelClass.Cloud : PixelClass.Fill;
            }
        }
    }

    /// <summary>Another sensor: its gains are off, its product has more or less of the atmosphere, and it may saturate.</summary>
    private void Recalibrate()
    {
        var isCorrected = Image[SpectralBand.Blue].Take(Pixels).Any(blue => blue < ClearAir.Scattering[0]);
        var haze = isCorrected ? Between(0, 1) : _random.NextDouble() < 0.3 ? Between(-1, 0) : Between(-0.1, 0.4);
        var (gain, saturates) = (MathF.Exp(Between(-0.15, 0.15)), _random.NextDouble() < 0.05);
        foreach (var band in Image.Bands)
        {
            var (plane, own, ceiling) = (Image[band], gain * Between(0.97, 1.03), saturates ? Between(0.4, 0.7) : 2);
            for (var i = 0; i < Pixels; i++)
            {
                plane[i] = Math.Min(ceiling, own * (plane[i] + (haze * ClearAir.Scattering[(int)band] * (1 - plane[i]))));
            }
        }
    }

    /// <summary>Waves of every size and direction, the long ones strongest.</summary>
    private float[] Noise()
    {
        var noise = new float[Pixels];
        for (var waves = 0.5f; waves < 16; waves *= 1.6f)
        {
            var (down, across) = MathF.SinCos(Between(0, Math.Tau));
            var (phase, step, height) = (Between(0, Math.Tau), waves * MathF.Tau / Side, MathF.Pow(waves, -0.8f));
            for (var i = 0; i < Pixels; i++)
            {
                noise[i] += height * MathF.Sin(phase + (step * ((across * (i % Side)) + (down * (i / Side)))));
            }
        }

        return Standardised(noise);
    }

    private static float[] Standardised(float[] values)
    {
        var valid = values.Where(float.IsFinite).DefaultIfEmpty().ToArray();
        var mean = valid.Average();
        var deviation = MathF.Sqrt(valid.Average(value => (value - mean) * (value - mean))) + 1e-4f;
        return Array.ConvertAll(values, value => float.IsFinite(value) ? (value - mean) / deviation : 0);
    }

    private float Between(double least, double greatest) => (float)double.Lerp(least, greatest, _random.NextDouble());
}
