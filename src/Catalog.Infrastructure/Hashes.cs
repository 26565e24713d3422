using System.Security.Cryptography;
using System.Text;

namespace Catalog.Infrastructure;

internal static class Hashes
{
    /// <summary>A short fingerprint that changes when any of the parts does.</summary>
    public static string Of(params IEnumerable<string?> parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts))).AsSpan(0, 12));
}
