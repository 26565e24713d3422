namespace Catalog.Infrastructure.Fetching;

/// <summary>Local paths as addresses, and where they really lead.</summary>
internal static class LocalPaths
{
    private const int MaxLinks = 40;

    /// <summary>A file address that survives the characters that mean something in one: #, ? and %.</summary>
    public static Uri ToUri(string path)
    {
        var segments = Path.GetFullPath(path).Split(Path.DirectorySeparatorChar).SkipWhile(segment => segment.Length == 0);
        var escaped = segments.Select(segment => segment is [_, ':'] ? segment : Uri.EscapeDataString(segment));
        return new Uri($"file:///{string.Join('/', escaped)}");
    }

    /// <summary>The full path with every symbolic link followed, in folders as well as in the last name.</summary>
    public static string Resolve(string path)
    {
        var links = 0;
        return Resolve(Path.GetFullPath(path), ref links);
    }

    /// <summary>Zero for a missing file, and for pipes and devices, which could keep a reader waiting for ever.</summary>
    public static long LengthOf(string path) => new FileInfo(Resolve(path)) is { Exists: true } file ? file.Length : 0;

    public static bool IsInside(string path, string folder) =>
        Path.GetRelativePath(folder, path) is var relative
        && !Path.IsPathRooted(relative) && relative.Split(Path.DirectorySeparatorChar)[0] != "..";

    private static string Resolve(string path, ref int links)
    {
        var resolved = Path.GetPathRoot(path)!;
        foreach (var name in path[resolved.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries))
        {
            var next = Path.GetFullPath(Path.Combine(resolved, name));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                if (++links > MaxLinks)
                {
                    throw new FetchException($"The symbolic links of {path} form a loop.");
                }

                next = Resolve(Path.Combine(resolved, target), ref links);
            }

            resolved = next;
        }

        return resolved;
    }
}
