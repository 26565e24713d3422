namespace Catalog.Domain.Fields;

/// <summary>A scene, as field reports name it.</summary>
internal sealed record SceneRef(long Key, string Collection, string Id, DateTimeOffset Time, string? Platform)
{
    /// <summary>
    /// Some give a scene the time at which its strip began, up to this much earlier. It is under half an orbit.
    /// </summary>
    private static readonly TimeSpan StripLength = TimeSpan.FromMinutes(45);

    /// <summary>The day in the report's time zone.</summary>
    public DateOnly Date { get; init; } = DateOnly.FromDateTime(Time.UtcDateTime);

    public Processing? Processing { get; init; }

    /// <summary>The codes of <c>quality:warnings</c>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A scene whose name gave only its day is stored at midnight UTC.</summary>
    public bool HasOnlyADate => Time.UtcDateTime.TimeOfDay == TimeSpan.Zero;

    /// <summary>Whether this is a later processing of the same product.</summary>
    public bool Supersedes(SceneRef other)
    {
        if (Processing is null || Processing.Product != other.Processing?.Product)
        {
            return false;
        }

        var isSameAcquisition = HasOnlyADate || other.HasOnlyADate
            ? Time.UtcDateTime.Date == other.Time.UtcDateTime.Date
            : (Time - other.Time).Duration() <= StripLength;
        return isSameAcquisition && Processing.IsLaterThan(other.Processing);
    }

    public bool Equals(SceneRef? other) => Key == other?.Key;

    public override int GetHashCode() => Key.GetHashCode();
}
