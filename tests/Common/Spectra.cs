namespace Catalog.Testing;

/// <summary>Synthetic reflectance at the top of the atmosphere, in the order of <see cref="Bands"/>.</summary>
internal static class Spectra
{
    public static readonly string[] Bands = ["blue", "green", "red", "nir", "swir16", "swir22", "cirrus"];

    public static readonly float[] Cloud = [0.62f, 0.60f, 0.62f, 0.68f, 0.48f, 0.36f, 0.01f];
    public static readonly float[] Forest = [0.09f, 0.075f, 0.045f, 0.32f, 0.14f, 0.06f, 0.002f];
    public static readonly float[] ShadedForest = [0.075f, 0.05f, 0.03f, 0.09f, 0.035f, 0.015f, 0.002f];
    public static readonly float[] Snow = [0.85f, 0.80f, 0.81f, 0.72f, 0.05f, 0.05f, 0.005f];
    public static readonly float[] Sand = [0.24f, 0.30f, 0.42f, 0.50f, 0.62f, 0.54f, 0.004f];
    public static readonly float[] Sea = [0.10f, 0.06f, 0.035f, 0.018f, 0.006f, 0.004f, 0.001f];

    /// <summary>A landscape 100 rows high: 20 of cloud, 30 of snow, 20 of sand and 30 of forest.</summary>
    public static float[] Landscape(int row) => row switch
    {
        < 20 => Cloud,
        < 50 => Snow,
        < 70 => Sand,
        _ => Forest,
    };

    /// <summary>The same with forest for the snow, for sensors that cannot tell snow.</summary>
    public static float[] Summer(int row) => Landscape(row) == Snow ? Forest : Landscape(row);
}
