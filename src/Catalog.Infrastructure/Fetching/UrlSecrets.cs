using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Fetching;

/// <summary>
/// The parameters of an address that let its reader in, as in <c>?access_token=</c>. Some APIs copy them into every link, from
/// where they would be served to anyone. So they are taken out of what is stored, and put back for each request.
/// </summary>
internal sealed partial class UrlSecrets
{
    public const string Hidden = "***";

    /// <summary>A value this long is looked for inside others too, as in a viewer's link that holds an address.</summary>
    private const int Unmistakable = 8;

    private readonly string[] _pairs;

    private UrlSecrets(IEnumerable<string> pairs) => _pairs = [.. pairs];

    public static UrlSecrets None { get; } = new([]);

    public bool IsEmpty => _pairs.Length == 0;

    public static UrlSecrets AllOf(Uri address) => new(Queries.PairsOf(address.Query));

    /// <summary>Those of a search's parameters that are named like a secret, or are long and not STAC's.</summary>
    public static UrlSecrets LikelyOf(Uri address) => new(Queries.PairsOf(address.Query).Where(pair =>
        SecretName().IsMatch(Queries.NameOf(pair))
        || (!StacName().IsMatch(Queries.NameOf(pair)) && Queries.ValueOf(pair).Length >= 16)));

    public static string OriginOf(Uri address) => address.GetLeftPart(UriPartial.Authority);

    public Uri AddTo(Uri address) => IsEmpty ? address : Queries.WithMissing(address, _pairs);

    /// <summary>The address with <see cref="Hidden"/> for each value.</summary>
    public string HideIn(string address) => Rewrite(address, pair => IsSecret(pair) ? $"{Queries.NameOf(pair)}={Hidden}" : pair);

    public string RemoveFrom(string address) => Rewrite(address, pair => IsSecret(pair) ? null : pair);

    /// <summary>Cleans every address in a document, and notes the origin of each that held a secret.</summary>
    public void RemoveFrom(JsonNode? node, ISet<string> origins)
    {
        if (IsEmpty)
        {
            return;
        }

        if (node is JsonObject or JsonArray)
        {
            var children = node is JsonArray list ? [.. list] : node.AsObject().Select(member => member.Value).ToList();
            children.ForEach(child => RemoveFrom(child, origins));
        }
        else if (node.AsString() is { } text && RemoveFrom(text) is var clean && clean != text)
        {
            node!.ReplaceWith(clean);
            if (Uri.TryCreate(clean, UriKind.Absolute, out var address) && address.Scheme is "http" or "https")
            {
                origins.Add(OriginOf(address));
            }
        }
    }

    private string Rewrite(string text, Func<string, string?> change)
    {
        if (text.Split('?', 2) is not [var path, var rest])
        {
            return text;
        }

        var query = rest.Split('#')[0];
        var pairs = Queries.PairsOf(query);
        if (!pairs.Exists(IsSecret))
        {
            return text;
        }

        var kept = string.Join('&', pairs.Select(change).OfType<string>());
        return $"{path}{(kept.Length > 0 ? "?" : "")}{kept}{rest[query.Length..]}";
    }

    private bool IsSecret(string pair)
    {
        var value = Queries.ValueOf(pair);
        return Array.Exists(_pairs, secret => Queries.ValueOf(secret) is var known && (known.Length >= Unmistakable
            ? value.Contains(known, StringComparison.Ordinal) || Queries.Decode(value).Contains(known, StringComparison.Ordinal)
            : value == known && Queries.NameOf(pair) == Queries.NameOf(secret)));
    }

    [GeneratedRegex("token|key$|secret|passw|credential|signature|^(sig|auth|authorization|jwt)$", RegexOptions.IgnoreCase)]
    private static partial Regex SecretName();

    [GeneratedRegex("^(bbox|bbox-crs|crs|datetime|collections?|ids|intersects|filter.*|query|q|sortby|fields|next|cursor)$")]
    private static partial Regex StacName();
}
