using System.Security.Cryptography;
using System.Text;

namespace Catalog.Domain.Items;

/// <summary>Ids of Items and collections. Any text will do that survives as one segment of a URL's path.</summary>
internal static class Identifiers
{
    public const int MaxLength = 256;

    /// <summary>Returns the id, or says why it could not be reached through a link.</summary>
    public static string Check(string? id, string field)
    {
        var fault = id switch
        {
            null or "" => "is missing",
            { Length: > MaxLength } => $"is longer than {MaxLength} characters",
            "." or ".." => $"cannot be '{id}'",
            _ when id.AsSpan().ContainsAny('/', '\\') => $"'{id}' holds a slash, which proxies and clients treat as a separator",
            _ when id.Any(char.IsControl) => "holds a control character",
            _ => null,
        };
        return fault is null ? id! : throw new InputException(field, $"The {field} {fault}.");
    }

    /// <summary>An id that is made from another, and differs from it and from each one made with another text.</summary>
    public static string WithFingerprint(string id, string text)
    {
        var suffix = $"-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..8]}";
        return id[..Math.Min(id.Length, MaxLength - suffix.Length)] + suffix;
    }
}
