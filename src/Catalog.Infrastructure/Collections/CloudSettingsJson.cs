using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Clouds;

namespace Catalog.Infrastructure.Collections;

/// <summary>The stored form of a collection's settings for P and K.</summary>
internal static class CloudSettingsJson
{
    private static readonly JsonSerializerOptions Format = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    /// <summary>The settings added since release 1.0.0.</summary>
    private static readonly string[] Later = ["concentration_ratio", "plot_metres"];

    public static CloudSettings Read(string? json) =>
        json is null ? CloudSettings.Default : JsonSerializer.Deserialize<CloudSettings>(json, Format)!;

    /// <summary>
    /// Results are stamped with a hash of this text. A later setting is left out while it has its default, so that its mere
    /// arrival makes no scene stale.
    /// </summary>
    public static string Write(CloudSettings settings)
    {
        var json = JsonSerializer.SerializeToNode(settings, Format)!.AsObject();
        var defaults = JsonSerializer.SerializeToNode(CloudSettings.Default, Format)!;
        foreach (var name in Later.Where(name => JsonNode.DeepEquals(json[name], defaults[name])))
        {
            json.Remove(name);
        }

        return json.ToJsonString();
    }
}
