namespace Catalog.Testing;

/// <summary>
/// Real masks, imagery and specifications. They belong to their publishers, so they live outside the repository.
/// </summary>
internal static class SharedData
{
    private static readonly string? Root = Environment.GetEnvironmentVariable("CATALOG_SHARED");

    public static bool IsAvailable => !string.IsNullOrEmpty(Root);

    /// <summary>The full path of a shared file or folder. Skips the calling test when there is no shared folder.</summary>
    public static string PathOf(string relativePath)
    {
        Assert.SkipUnless(IsAvailable, "CATALOG_SHARED is not set, so there is no real data to test against.");
        return Path.GetFullPath(Path.Combine(Root!, relativePath));
    }
}
