using System.Runtime.CompilerServices;
using Catalog.Domain.Estimating;
using Catalog.Domain.Providers;

namespace Catalog.Bench.Estimating;

/// <summary>Fits a <see cref="CloudNetwork"/> by Adam on the log loss, from a fixed seed.</summary>
internal sealed class NetworkTrainer
{
    private const int Units = 16;
    private const int Steps = 3000;
    private const int Batch = 128;
    private const float FirstRate = 0.02f;

    /// <summary>Strong, because the pixels are many but the scenes are few.</summary>
    private const float WeightDecay = 0.002f;

    private readonly Random _random = new(1);
    private readonly float[] _means;
    private readonly float[] _deviations;
    private readonly Neuron[] _hidden;
    private readonly Neuron _output;

    private NetworkTrainer(List<Example> examples)
    {
        var features = Enumerable.Range(0, examples[0].Features.Length).ToList();
        _means = [.. features.Select(i => examples.Average(example => example.Features[i]))];
        _deviations = [.. features.Select(i => MathF.Sqrt(examples.Average(e => MathF.Pow(e.Features[i] - _means[i], 2))))];
        _hidden = [.. Enumerable.Range(0, Units).Select(_ => new Neuron(features.Count, _random))];
        _output = new Neuron(Units, _random);
    }

    public static CloudNetwork Fit(IReadOnlyList<SpectralBand> bands, List<Example> examples)
    {
        var trainer = new NetworkTrainer(examples);
        Neuron[] neurons = [.. trainer._hidden, trainer._output];
        for (var step = 0; step < Steps; step++)
        {
            for (var n = 0; n < Batch; n++)
            {
                trainer.Learn(examples[trainer._random.Next(examples.Count)]);
            }

            Array.ForEach(neurons, neuron => neuron.Step(FirstRate * (Steps - step) / Steps));
        }

        float[][] hidden = [.. trainer._hidden.Select(trainer.ForRawFeatures).Select(Rounded)];
        return new(bands, hidden, Rounded(trainer._output.Weights));
    }

    private static float[] Rounded(float[] weights) => Array.ConvertAll(weights, weight => MathF.Round(weight, 4));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(Example example)
    {
        Span<float> inputs = stackalloc float[_means.Length];
        for (var i = 0; i < inputs.Length; i++)
        {
            inputs[i] = (example.Features[i] - _means[i]) / _deviations[i];
        }

        Span<float> activities = stackalloc float[Units];
        for (var unit = 0; unit < Units; unit++)
        {
            activities[unit] = Math.Max(0, _hidden[unit].Sum(inputs));
        }

        var error = (1 / (1 + MathF.Exp(-_output.Sum(activities)))) - (example.IsCloud ? 1 : 0);
        _output.Blame(activities, error);
        for (var unit = 0; unit < Units; unit++)
        {
            if (activities[unit] > 0)
            {
                _hidden[unit].Blame(inputs, error * _output.Weights[unit]);
            }
        }
    }

    /// <summary>Folds the standardising of the features into the weights.</summary>
    private float[] ForRawFeatures(Neuron neuron)
    {
        float[] weights = [.. _deviations.Select((deviation, i) => neuron.Weights[i] / deviation)];
        return [.. weights, neuron.Weights[^1] - weights.Zip(_means, (weight, mean) => weight * mean).Sum()];
    }

    /// <summary>A weight for each input and then a bias, with what Adam keeps of their gradients.</summary>
    private sealed class Neuron(int inputs, Random random)
    {
        private readonly float[] _gradient = new float[inputs + 1];
        private readonly float[] _mean = new float[inputs + 1];
        private readonly float[] _square = new float[inputs + 1];

        public float[] Weights { get; } =
            [.. Enumerable.Range(0, inputs).Select(_ => ((2 * random.NextSingle()) - 1) * MathF.Sqrt(3f / inputs)), 0];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float Sum(ReadOnlySpan<float> values)
        {
            var sum = Weights[^1];
            for (var i = 0; i < values.Length; i++)
            {
                sum += Weights[i] * values[i];
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Blame(ReadOnlySpan<float> values, float error)
        {
            _gradient[^1] += error;
            for (var i = 0; i < values.Length; i++)
            {
                _gradient[i] += error * values[i];
            }
        }

        public void Step(float rate)
        {
            for (var i = 0; i < Weights.Length; i++)
            {
                var gradient = (_gradient[i] / Batch) + (i < inputs ? WeightDecay * Weights[i] : 0);
                _mean[i] += 0.1f * (gradient - _mean[i]);
                _square[i] += 0.01f * ((gradient * gradient) - _square[i]);
                Weights[i] -= rate * _mean[i] / (MathF.Sqrt(_square[i]) + 1e-8f);
                _gradient[i] = 0;

                // A unit that has died would decay into denormal numbers, which are very slow.
                Weights[i] = Math.Abs(Weights[i]) < 1e-9f ? 0 : Weights[i];
            }
        }
    }
}
