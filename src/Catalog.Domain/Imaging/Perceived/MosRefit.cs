using System.Text.Json.Nodes;

namespace Catalog.Domain.Imaging.Perceived;

/// <summary>A scene's attributes with the mean of its ratings and, if known, their standard deviation.</summary>
public sealed record RatedScene(Attributes Attributes, double Score, double? Deviation);

/// <summary>Weights fitted to all rated scenes, and how well such weights predict scenes that they were not fitted to.</summary>
/// <param name="HeldOut">Every scene predicted by weights fitted without its fold.</param>
/// <param name="Uncalibrated">The published weights on the same scenes, to show what the refit gained.</param>
public sealed record MosRefit(MosWeights Weights, int Scenes, int Folds, Agreement HeldOut, Agreement Uncalibrated)
{
    public const int FewestScenes = 8;

    private const int MostFolds = 10;

    public static MosRefit Of(IReadOnlyList<RatedScene> scenes)
    {
        if (scenes.Count < FewestScenes)
        {
            throw new InputException(
                "ratings",
                $"Fitting six numbers and testing them needs at least {FewestScenes} rated scenes; there are {scenes.Count}.");
        }

        var folds = Math.Min(scenes.Count, MostFolds);
        var weights = Fit(scenes);
        var without = Enumerable.Range(0, folds).Select(fold => Fit(scenes.Where((_, i) => i % folds != fold))).ToList();
        return new(
            weights,
            scenes.Count,
            folds,
            Judge((scene, i) => without[i % folds].Predict(scene.Attributes)),
            Judge((scene, _) => MosWeights.PredictUncalibrated(scene.Attributes)));

        Agreement Judge(Func<RatedScene, int, double> predict) => Agreement.Of(
            [.. scenes.Select(scene => scene.Score)],
            [.. scenes.Select(predict).Select(raw => Math.Clamp(raw, MosWeights.Worst, MosWeights.Best))],
            [.. scenes.Select(scene => scene.Deviation)]);
    }

    public JsonObject ToJson() => new()
    {
        ["weights"] = ImagingJson.ToNode(Weights),
        ["scenes"] = Scenes,
        ["folds"] = Folds,
        ["held_out"] = HeldOut.ToJson(),
        ["uncalibrated"] = Uncalibrated.ToJson(),
    };

    private static MosWeights Fit(IEnumerable<RatedScene> scenes) =>
        MosWeights.Fit([.. scenes.Select(scene => (scene.Attributes, scene.Score))])
        ?? throw new InputException(
            "ratings",
            "The rated scenes do not determine the weights: an attribute is the same in all or nearly all of them (as saturation "
            + "is in single-band images), or follows from the others. Rate more varied scenes.");
}
