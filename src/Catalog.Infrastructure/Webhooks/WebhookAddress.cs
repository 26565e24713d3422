using Catalog.Domain;

namespace Catalog.Infrastructure.Webhooks;

/// <summary>A receiver's URL. Its query and user info may hold a token, so no message repeats them.</summary>
internal static class WebhookAddress
{
    private const int MaxLength = 2000;

    public static Uri Parse(string? text)
    {
        if (text is { Length: > MaxLength })
        {
            throw new InputException("url", $"url is longer than {MaxLength:N0} characters.");
        }

        if (text is null || text.Any(char.IsControl) || !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https"))
        {
            throw new InputException("url", "url is the receiver's address, such as https://example.org/hooks/clear.");
        }

        return url;
    }

    public static string Shown(string url) =>
        new Uri(url).GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
}
