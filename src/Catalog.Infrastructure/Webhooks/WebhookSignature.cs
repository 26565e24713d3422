using System.Security.Cryptography;
using System.Text;

namespace Catalog.Infrastructure.Webhooks;

/// <summary>The symmetric scheme of Standard Webhooks, which its libraries verify.</summary>
internal static class WebhookSignature
{
    public static byte[] NewSecret() => RandomNumberGenerator.GetBytes(32);

    /// <summary>A secret as the libraries take it.</summary>
    public static string Spell(byte[] secret) => $"whsec_{Convert.ToBase64String(secret)}";

    /// <summary>The value of the header <c>webhook-signature</c>.</summary>
    public static string Of(byte[] secret, string id, string timestamp, string body) =>
        $"v1,{Convert.ToBase64String(HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")))}";
}
