using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Worker.Measuring;

/// <summary>What a step found, and the files it made, which are already in the storage.</summary>
internal sealed record StepResult(Findings Findings, IReadOnlyList<SceneFile> Files)
{
    /// <summary>Further writes that must commit together with the findings.</summary>
    public Func<CancellationToken, Task>? SaveAlso { get; init; }

    /// <summary>Whether a fetched mask is to be deleted, now that it is measured.</summary>
    public bool DiscardsMask { get; init; }
}

/// <summary>How a worker does one step. <see cref="StepRunner"/> sees to locks, retries, failures and publishing.</summary>
internal interface IStepMethod
{
    Step Step { get; }

    /// <summary>Changes whenever the same inputs and settings would give another result.</summary>
    string Version { get; }

    /// <summary>A fingerprint of the collection's settings that the method reads.</summary>
    Task<string> SettingsHashAsync(string collectionId, CancellationToken cancellation);

    /// <summary>Runs outside any transaction. An <c>InputException</c> fails the scene with its message.</summary>
    Task<StepResult> MeasureAsync(Scene scene, CancellationToken cancellation);

    /// <summary>Gives the same for a stale result, and may build on the parts of it that still hold.</summary>
    Task<StepResult> RefreshAsync(Scene scene, CancellationToken cancellation) => MeasureAsync(scene, cancellation);
}
