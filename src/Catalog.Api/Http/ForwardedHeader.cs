using System.Net;
using System.Text.RegularExpressions;

namespace Catalog.Api.Http;

/// <summary>What one proxy says in <c>Forwarded</c> about the request that it received. Nothing in it has been checked.</summary>
internal sealed record ForwardedHop(string? For, string? Host, string? Proto)
{
    /// <summary>The sender's address, without its port. Null where the proxy hides it or does not know it.</summary>
    public IPAddress? Address => IPAddress.TryParse(new HostString(For).Host, out var address) ? address : null;
}

/// <summary>Reads the <c>Forwarded</c> header of RFC 7239.</summary>
internal static partial class ForwardedHeader
{
    /// <summary>
    /// The hops from the nearest proxy outward, up to the first that cannot be read. Proxies append to whatever the client sent,
    /// so reading from the end keeps a client's unclosed quote from swallowing what they wrote.
    /// </summary>
    public static IEnumerable<ForwardedHop> Read(string header)
    {
        foreach (var element in SplitFromEnd(header, ','))
        {
            var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
            foreach (var text in SplitFromEnd(element, ';'))
            {
                var pair = Pair().Match(text);
                var value = Escape().Replace(pair.Groups["value"].Value, "$1");
                if (!pair.Success || !values.TryAdd(pair.Groups["name"].Value, value))
                {
                    yield break;
                }
            }

            yield return new ForwardedHop(
                values.GetValueOrDefault("for"), values.GetValueOrDefault("host"), values.GetValueOrDefault("proto"));
        }
    }

    /// <summary>The parts between separators that stand outside quotes, last first and without the empty ones.</summary>
    private static IEnumerable<string> SplitFromEnd(string text, char separator)
    {
        var (end, isQuoted) = (text.Length, false);
        for (var i = text.Length - 1; i >= -1; i--)
        {
            if (i < 0 || (text[i] == separator && !isQuoted))
            {
                if (text[(i + 1)..end].Trim() is { Length: > 0 } part)
                {
                    yield return part;
                }

                end = i;
            }
            else if (text[i] == '"')
            {
                // Inside a value, a quote is either escaped or the one that opens it.
                isQuoted = !isQuoted || (i > 0 && text[i - 1] == '\\');
            }
        }
    }

    // The RFC wants quotes round a port or an IPv6 address. Many proxies leave them out, and that is read too.
    [GeneratedRegex("""^(?<name>[^\s"=]+)=(?:"(?<value>(?:[^"\\]|\\.)*)"|(?<value>[^\s"\\]*))\z""")]
    private static partial Regex Pair();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
