using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Search;
using Catalog.Infrastructure.Webhooks;

namespace Catalog.Worker.Webhooks;

/// <summary>
/// The body of a post. An Item may run to megabytes, so a scene is told by its id, a few values and a link. No outline is sent.
/// </summary>
internal static class MatchMessage
{
    public const int MostScenes = 20;

    /// <summary>Room for every warning at once. A longer value is some sender's own text.</summary>
    private const int LongestValue = 256;

    private static readonly string[] Properties =
    [
        "datetime", "start_datetime", "end_datetime", "platform", "eo:cloud_cover",
        QualityProperties.CloudPercent, QualityProperties.CloudConcentration, QualityProperties.Suitability,
        QualityProperties.Estimated, QualityProperties.Warnings,
        .. AoiValues.Queryables.Select(share => share.Name),
    ];

    public static string Write(Webhook hook, IEnumerable<FoundScene> scenes, DateTime now) => StacJson.ToText(new JsonObject
    {
        ["type"] = "search.matched",
        ["timestamp"] = now,
        ["data"] = new JsonObject
        {
            ["search"] = hook.SearchId,
            ["scenes"] = new JsonArray([.. scenes.Select(scene => Describe(scene, hook.CatalogUrl))]),
        },
    });

    private static JsonObject Describe(FoundScene scene, string catalogUrl)
    {
        var all = JsonNode.Parse(scene.Document)!["properties"]!;
        var properties = new JsonObject();
        foreach (var name in Properties)
        {
            if (all[name] is { } value && value.ToJsonString().Length <= LongestValue)
            {
                properties[name] = value.DeepClone();
            }
        }

        var collection = $"{catalogUrl}/collections/{Uri.EscapeDataString(scene.Collection)}";
        return new JsonObject
        {
            ["collection"] = scene.Collection,
            ["id"] = scene.Id,
            ["href"] = $"{collection}/items/{Uri.EscapeDataString(scene.Id)}",
            ["properties"] = properties,
        };
    }
}
