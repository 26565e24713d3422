namespace Catalog.Domain.Quality;

/// <summary>The values of <c>quality:status</c>.</summary>
internal static class SceneStatus
{
    public const string None = "none";
    public const string Pending = "pending";
    public const string Done = "done";
    public const string Failed = "failed";

    public static IReadOnlyList<string> All { get; } = [None, Pending, Done, Failed];
}
