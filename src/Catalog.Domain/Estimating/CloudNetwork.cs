using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Catalog.Domain.Providers;
using static Catalog.Domain.Providers.SpectralBand;

namespace Catalog.Domain.Estimating;

/// <summary>A neural network with one hidden layer, which gives each pixel's chance of being cloud.</summary>
/// <param name="Hidden">For each unit, a weight for each of the <see cref="PixelFeatures"/> and then its bias.</param>
/// <param name="Output">A weight for each unit, and then the bias.</param>
internal sealed record CloudNetwork(IReadOnlyList<SpectralBand> Bands, float[][] Hidden, float[] Output)
{
    private static readonly Lazy<CloudNetwork[]> Trained = new(Load);

    /// <summary>There is a network for each, the best first.</summary>
    public static IReadOnlyList<IReadOnlyList<SpectralBand>> BandSets { get; } =
    [
        [Blue, Green, Red, Nir, Swir16, Swir22, Cirrus],
        [Blue, Green, Red, Nir, Swir16, Swir22],
        [Green, Red, Nir, Swir16],
        [Blue, Green, Red, Nir],
        [Green, Red, Nir],
        [Blue, Green, Red],
    ];

    /// <summary>The best network that some bands allow, if any.</summary>
    public static CloudNetwork? For(IReadOnlyCollection<SpectralBand> bands) =>
        Array.Find(Trained.Value, network => network.Bands.All(bands.Contains));

    /// <summary>A plane that is NaN where any band is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Chances(Reflectance image)
    {
        var features = new PixelFeatures(image, Bands);
        var inputs = new Vector<float>[features.Count];
        var chances = Reflectance.NewPlane(image.Width, image.Height);
        for (var i = 0; i < image.Pixels; i += Vector<float>.Count)
        {
            features.Read(i, inputs);
            var score = new Vector<float>(Output[^1]);
            for (var unit = 0; unit < Hidden.Length; unit++)
            {
                score += Activity(Hidden[unit], inputs) * Output[unit];
            }

            Logistic(score).CopyTo(chances, i);
        }

        return chances;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Activity(float[] weights, Vector<float>[] inputs)
    {
        var sum = new Vector<float>(weights[^1]);
        for (var i = 0; i < inputs.Length; i++)
        {
            sum += inputs[i] * weights[i];
        }

        return Vector.Max(sum, Vector<float>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Logistic(Vector<float> score) => Vector<float>.One / (Vector<float>.One + Vector.Exp(-score));

    /// <summary>The benchmark program's <c>estimate train</c> writes the file.</summary>
    private static CloudNetwork[] Load()
    {
        using var stream = typeof(CloudNetwork).Assembly.GetManifestResourceStream("networks.json")!;
        using var json = JsonDocument.Parse(stream);
        return
        [
            .. json.RootElement.GetProperty("networks").EnumerateArray().Select(network => new CloudNetwork(
                [.. network.GetProperty("bands").EnumerateArray().Select(Band)],
                [.. network.GetProperty("hidden").EnumerateArray().Select(Weights)],
                Weights(network.GetProperty("output")))),
        ];

        static SpectralBand Band(JsonElement name) => Enum.Parse<SpectralBand>(name.GetString()!, ignoreCase: true);

        static float[] Weights(JsonElement list) => [.. list.EnumerateArray().Select(weight => weight.GetSingle())];
    }
}
