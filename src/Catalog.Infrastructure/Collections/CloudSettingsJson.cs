using System.Text.Json;
using Catalog.Domain.Clouds;

namespace Catalog.Infrastructure.Collections;

/// <summary>The stored form of a collection's settings for P and K.</summary>
internal static class CloudSettingsJson
{
    private static readonly JsonSerializerOptions Format = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static CloudSettings Read(string? json) =>
        json is null ? CloudSettings.Default : JsonSerializer.Deserialize<CloudSettings>(json, Format)!;

    public static string Write(CloudSettings settings) => JsonSerializer.Serialize(settings, Format);
}
