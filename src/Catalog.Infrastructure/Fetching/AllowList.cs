using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Fetching;

/// <summary>
/// The places that may be read: web addresses, buckets and folders, each with everything below it. Items come from others,
/// so an href is followed only when an operator has named its place.
/// </summary>
internal sealed class AllowList
{
    private const string AnySubdomain = "*.";

    private readonly List<Place> _places;

    private AllowList(List<Place> places) => _places = places;

    public static AllowList Nothing { get; } = new([]);

    public bool IsEmpty => _places.Count == 0;

    public bool HasFolders => _places.Exists(place => place.Root.IsFile);

    /// <summary>Reads a comma-separated list such as <c>https://*.example.com/masks, s3://bucket, /archive</c>.</summary>
    public static AllowList Parse(string? text, string field) => new(
        [.. (text ?? "").Split([',', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(entry => ParsePlace(entry, field))]);

    /// <summary>This list and one more place.</summary>
    public AllowList And(Uri root) => new([.. _places, new(root)]);

    public bool Allows(Uri address)
    {
        if (!address.IsAbsoluteUri || address.UserInfo.Length > 0)
        {
            return false;
        }

        // A server may decode %2F or %5C before it resolves the dots, and so leave the allowed path.
        return !SegmentsOf(address).Any(segment => segment.Split(';')[0] == ".." || segment.Contains('\0'))
            && _places.Exists(place => place.Holds(address));
    }

    /// <summary>Whether a local file is still in an allowed folder once every symbolic link on its way is followed.</summary>
    public bool AllowsTargetOf(string path) => _places
        .Where(place => place.Root.IsFile)
        .Any(place => LocalPaths.IsInside(LocalPaths.Resolve(path), LocalPaths.Resolve(place.Root.LocalPath)));

    private static string[] SegmentsOf(Uri address) =>
        Uri.UnescapeDataString(address.AbsolutePath).Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);

    private static Place ParsePlace(string entry, string field)
    {
        if (Path.IsPathFullyQualified(entry))
        {
            return new(LocalPaths.ToUri(entry));
        }

        var address = entry.Contains("://", StringComparison.Ordinal) ? entry : $"https://{entry}";
        var withoutWildcard = address.Replace($"://{AnySubdomain}", "://", StringComparison.Ordinal);
        return Uri.TryCreate(withoutWildcard, UriKind.Absolute, out var root)
            && !withoutWildcard.Contains('*', StringComparison.Ordinal)
            && root is { Scheme: "http" or "https" or "s3" or "file", UserInfo: "", Query: "" }
            ? new(root, Subdomains: withoutWildcard != address)
            : throw new SettingException(
                field, $"{field}: {Quoting.Quote(entry)} is none of https://host/path, s3://bucket/prefix and /folder.");
    }

    private sealed record Place(Uri Root, bool Subdomains = false)
    {
        public bool Holds(Uri address) =>
            Root.Scheme == address.Scheme
            && Root.Port == address.Port
            && (Subdomains ? address.Host.EndsWith($".{Root.Host}", StringComparison.Ordinal) : address.Host == Root.Host)
            && SegmentsOf(address).AsSpan().StartsWith(SegmentsOf(Root));
    }
}
