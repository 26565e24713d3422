using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Fetching;

/// <summary>
/// The places that may be read: web addresses, buckets and folders, each with everything below it. Items come from others,
/// so an href is followed only when an operator has named its place.
/// </summary>
public sealed class AllowList
{
    private const string AnySubdomain = "*.";

    private readonly List<(Uri Root, bool Subdomains)> _places;

    private AllowList(List<(Uri, bool)> places) => _places = places;

    public static AllowList Nothing { get; } = new([]);

    public bool IsEmpty => _places.Count == 0;

    /// <summary>Reads a comma-separated list such as <c>https://*.example.com/masks, s3://bucket, /archive</c>.</summary>
    public static AllowList Parse(string? text, string field) => new(
        [.. (text ?? "").Split([',', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(entry => Place(entry, field))]);

    /// <summary>This list and one more place.</summary>
    public AllowList And(Uri root) => new([.. _places, (root, false)]);

    public bool Allows(Uri address)
    {
        if (!address.IsAbsoluteUri || address.UserInfo.Length > 0)
        {
            return false;
        }

        // A server may decode %2F or %5C before it resolves the dots, and so leave the allowed path.
        var segments = SegmentsOf(address);
        return !segments.Any(segment => segment.Split(';')[0] == ".." || segment.Contains('\0', StringComparison.Ordinal))
            && _places.Exists(place => IsSameHost(place.Root, place.Subdomains, address) && segments.AsSpan().StartsWith(SegmentsOf(place.Root)));
    }

    /// <summary>Whether a local file is still in an allowed folder once every symbolic link on its way is followed.</summary>
    public bool AllowsTargetOf(string path) =>
        _places.Exists(place => place.Root.IsFile && LocalPaths.IsInside(LocalPaths.Resolve(path), LocalPaths.Resolve(place.Root.LocalPath)));

    private static string[] SegmentsOf(Uri address) =>
        Uri.UnescapeDataString(address.AbsolutePath).Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);

    private static bool IsSameHost(Uri root, bool subdomains, Uri address) =>
        root.Scheme == address.Scheme && root.Port == address.Port
        && (subdomains ? address.Host.EndsWith($".{root.Host}", StringComparison.Ordinal) : address.Host == root.Host);

    private static (Uri, bool) Place(string entry, string field)
    {
        if (Path.IsPathFullyQualified(entry))
        {
            return (LocalPaths.ToUri(entry), false);
        }

        var address = entry.Contains("://", StringComparison.Ordinal) ? entry : $"https://{entry}";
        var withoutWildcard = address.Replace($"://{AnySubdomain}", "://", StringComparison.Ordinal);
        return Uri.TryCreate(withoutWildcard, UriKind.Absolute, out var root) && !withoutWildcard.Contains('*', StringComparison.Ordinal)
            && root is { Scheme: "http" or "https" or "s3" or "file", UserInfo: "", Query: "" }
            ? (root, withoutWildcard != address)
            : throw new InputException(
                field, $"{field}: {Quoting.Quote(entry)} is not a place. Use https://host/path, s3://bucket/prefix or an absolute folder.");
    }
}
