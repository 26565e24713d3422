namespace Catalog.Infrastructure.Fetching;

/// <summary>The query of an address as <c>name=value</c> pairs. They keep their spelling, which may be signed.</summary>
internal static class Queries
{
    public static List<string> PairsOf(string query) =>
        [.. query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)];

    public static string NameOf(string pair) => pair.Split('=', 2)[0];

    public static string ValueOf(string pair) => Decode(pair.Split('=', 2) is [_, var value] ? value : "");

    /// <summary>Servers differ on whether a plus is a space, so here they are the same.</summary>
    public static string Decode(string text) => Uri.UnescapeDataString(text).Replace(' ', '+');

    /// <summary>A parameter's value; null when the address has no such parameter.</summary>
    public static string? Find(Uri address, string name) =>
        PairsOf(address.Query).Find(pair => NameOf(pair) == name) is { } found ? ValueOf(found) : null;

    /// <summary>Adds those pairs whose names the address does not have.</summary>
    public static Uri WithMissing(Uri address, params IEnumerable<string> pairs) =>
        WithPairs(address, [.. PairsOf(address.Query), .. pairs.Where(pair => Find(address, NameOf(pair)) is null)]);

    public static Uri Without(Uri address, string name) =>
        WithPairs(address, PairsOf(address.Query).FindAll(pair => NameOf(pair) != name));

    private static Uri WithPairs(Uri address, List<string> pairs) =>
        new($"{address.GetLeftPart(UriPartial.Path)}?{string.Join('&', pairs)}".TrimEnd('?'));
}
