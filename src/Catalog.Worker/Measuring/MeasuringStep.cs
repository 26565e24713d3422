using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Worker.Measuring;

/// <summary>What a step found, and the files it made, which are already in the storage.</summary>
internal sealed record StepResult(Findings Findings, IReadOnlyList<SceneFile> Files)
{
    /// <summary>Further writes that must commit together with the findings.</summary>
    public Func<CancellationToken, Task>? SaveAlso { get; init; }
}

/// <summary>One step of measuring a scene. <see cref="StepRunner"/> sees to locks, retries, failures and publishing.</summary>
internal abstract class MeasuringStep
{
    /// <summary>One of <see cref="Steps"/>.</summary>
    public abstract string Name { get; }

    /// <summary>Changes whenever the same inputs and settings would give another result.</summary>
    public abstract string MethodVersion { get; }

    /// <summary>A fingerprint of the collection's settings that this step reads.</summary>
    public abstract Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation);

    /// <summary>Runs outside any transaction. An <c>InputException</c> fails the scene with its message.</summary>
    public abstract Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation);
}
