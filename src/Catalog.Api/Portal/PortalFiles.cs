using System.Collections.Frozen;
using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;

namespace Catalog.Api.Portal;

internal sealed record PortalFile(byte[] Content, string MediaType, string Hash);

/// <summary>The bundle that the build embeds in this assembly, read on the first visit.</summary>
internal static class PortalFiles
{
    private const string Prefix = "portal/";

    private static readonly Lazy<FrozenDictionary<string, PortalFile>> Files = new(() => typeof(PortalFiles).Assembly
        .GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(resource => resource[Prefix.Length..], Read));

    public static PortalFile? Find(string name) => Files.Value.GetValueOrDefault(name);

    private static PortalFile Read(string resource)
    {
        using var stream = typeof(PortalFiles).Assembly.GetManifestResourceStream(resource)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var type = new FileExtensionContentTypeProvider().Mappings[Path.GetExtension(resource)];
        var charset = type.StartsWith("text/", StringComparison.Ordinal) ? "; charset=utf-8" : "";
        return new(content, type + charset, Convert.ToHexStringLower(SHA256.HashData(content), 0, 16));
    }
}
