namespace Catalog.Bench.Concentration;

/// <summary>A window, and how much it counts.</summary>
internal readonly record struct Weighted(Window Window, double Weight);

/// <summary>
/// Windows by scene. Those of one scene are alike, and one scene may have fifty where another has one, so every scene has the
/// same weight in all, and uncertainty comes from drawing whole scenes.
/// </summary>
internal sealed class Sample
{
    private const int Draws = 2000;

    public Sample(IEnumerable<Window> windows) => Scenes =
    [
        .. windows.GroupBy(window => window.Source.Scene)
            .Select(scene => scene.Select(window => new Weighted(window, 1.0 / scene.Count())).ToArray()),
    ];

    private Sample(Weighted[][] scenes) => Scenes = scenes;

    public IReadOnlyList<Weighted[]> Scenes { get; }

    public IEnumerable<Weighted> Weighted => Scenes.SelectMany(scene => scene);

    public IEnumerable<Window> Windows => Weighted.Select(item => item.Window);

    public Sample Where(Func<Window, bool> keep) => new(Windows.Where(keep));

    /// <summary>The same scenes, with every window counting alike instead.</summary>
    public Sample ByWindow() =>
        new(Scenes.Select(scene => Array.ConvertAll(scene, item => item with { Weight = 1 })).ToArray());

    public double Mean(Func<Window, double> value) =>
        Weighted.Sum(item => item.Weight * value(item.Window)) / Weighted.Sum(item => item.Weight);

    /// <summary>A statistic with its 95% bootstrap interval. Every statistic of a sample sees the same draws.</summary>
    public string Estimate(Func<Sample, double> statistic)
    {
        var random = new Random(1);
        double[] drawn = [.. Enumerable.Range(0, Draws).Select(_ => statistic(Draw(random))).Where(double.IsFinite).Order()];
        var tail = drawn.Length / 40;
        return $"{statistic(this):F1} ({drawn[tail]:F1} to {drawn[^(tail + 1)]:F1})";
    }

    public override string ToString() => $"{Windows.Count()} windows of {Scenes.Count} scenes";

    /// <summary>A scene drawn twice appears once with twice the weight, so that leaving it out leaves out both.</summary>
    private Sample Draw(Random random)
    {
        var times = Enumerable.Range(0, Scenes.Count).CountBy(_ => random.Next(Scenes.Count));
        return new Sample(
            times.Select(draw => Array.ConvertAll(Scenes[draw.Key], item => item with { Weight = item.Weight * draw.Value }))
                .ToArray());
    }
}
