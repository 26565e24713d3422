using System.Numerics;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Testing;

namespace Catalog.Tests.Estimating;

/// <summary>Writes a landscape of <see cref="Spectra"/>, 3 km a side, as a sensor would deliver it.</summary>
/// <param name="SampleOf">From a band's common name and its reflectance.</param>
internal sealed record SpectralFiles<T>(Func<int, float[]> Rows, Func<string, float, double> SampleOf)
    where T : unmanaged, INumber<T>
{
    public int Side { get; init; } = 100;

    public double West { get; init; } = 500_000;

    /// <param name="bands">Common names, set apart by spaces. Any other word is a band that must not be read.</param>
    public string Write(string path, string bands, string? descriptions = null)
    {
        var grid = Crs.Grid(32633, Side, Side, GeoTransform.NorthUp(West, 5_100_000, 3000.0 / Side));
        RasterWriter.Write(path, grid, [.. bands.Split(' ').Select(Samples)], names: descriptions?.Split(' '));
        return path;
    }

    private T[] Samples(string band)
    {
        var index = Array.IndexOf(Spectra.Bands, band);
        var samples = new T[Side * Side];
        for (var y = 0; y < Side; y++)
        {
            var sample = SampleOf(band, index < 0 ? 0.9f : Rows(y * 100 / Side)[index]);
            samples.AsSpan(y * Side, Side).Fill(T.CreateSaturating(sample));
        }

        return samples;
    }
}
