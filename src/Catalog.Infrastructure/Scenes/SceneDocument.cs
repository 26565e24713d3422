using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Scenes;

/// <summary>
/// Composes the served Item: what its sender wrote, plus our files and findings. The sender's values always stand.
/// </summary>
internal static class SceneDocument
{
    public const string ExtensionPath = "/extensions/quality/v1.0.0/schema.json";

    /// <summary>Follows an Item's path in its link to map tiles.</summary>
    public const string Tiles = "/tiles/{z}/{x}/{y}.png";

    internal static JsonObject Compose(Scene scene)
    {
        var item = scene.ReadSource();
        var findings = scene.Measurements
            .OrderBy(measurement => measurement.Step, StringComparer.Ordinal)
            .Select(measurement => measurement.Result)
            .OfType<string>()
            .Select(Findings.Parse)
            .ToList();

        if (findings.Exists(finding => finding.Properties.ContainsKey(QualityProperties.CloudPercent)))
        {
            // Warnings that were restored from an export belong to the measures that these findings replace.
            item["properties"]!.AsObject().Remove(QualityProperties.Warnings);
        }

        var assets = new SceneAssets(item, scene, findings);
        assets.Add();
        foreach (var finding in findings)
        {
            AddFindings(item, finding);
        }

        if (scene.Measurements.Count > 0)
        {
            AddStatus(item, scene.Measurements);
        }

        assets.DeclareExtensions();
        if (findings.SelectMany(DrawnAsset.Of).Contains(DrawnAsset.Classes))
        {
            AddTilesLink(item["links"]!.AsArray(), scene);
        }

        return item;
    }

    internal static string AssetPath(Scene scene, string name) => $"{PathOf(scene)}/assets/{name}";

    internal static string TilesPath(Scene scene) => PathOf(scene) + Tiles;

    private static string PathOf(Scene scene) =>
        $"/collections/{Uri.EscapeDataString(scene.CollectionId)}/items/{Uri.EscapeDataString(scene.Id)}";

    private static void AddTilesLink(JsonArray links, Scene scene)
    {
        const string Rel = "xyz", Title = "The mask as map tiles";

        // An exported Item brings the link of its former catalog, and a viewer would take that one first.
        links.RemoveAll(link => link.StringAt("rel") == Rel && link.StringAt("title") == Title);
        links.Add(new JsonObject
        {
            ["rel"] = Rel,
            ["type"] = "image/png",
            ["title"] = Title,
            ["href"] = StacJson.BaseUrl + TilesPath(scene),
        });
    }

    private static void AddStatus(JsonObject item, List<Measurement> measurements)
    {
        var properties = item["properties"]!.AsObject();
        var errors = measurements.Where(step => step.State == SceneStatus.Failed)
            .Select(step => step.Error)
            .Distinct()
            .Order()
            .ToList();
        properties[QualityProperties.Status] = measurements.Any(step => step.State == SceneStatus.Pending) ? SceneStatus.Pending
            : errors.Count > 0 ? SceneStatus.Failed
            : SceneStatus.Done;
        properties.Remove(QualityProperties.Error);
        if (errors.Count > 0)
        {
            properties[QualityProperties.Error] = string.Join(' ', errors);
        }

        StacExtensions.Declare(item, ExtensionPath, StacJson.BaseUrl + ExtensionPath);
    }

    private static void AddFindings(JsonObject item, Findings findings)
    {
        var properties = item["properties"]!.AsObject();
        foreach (var (name, value) in findings.Properties)
        {
            if (name == QualityProperties.Warnings)
            {
                // Each step has its own.
                QualityWarnings.AddTo(properties, value!.AsArray().GetValues<string>());
                continue;
            }

            properties[name] = value?.DeepClone();
        }

        if (findings.Properties[QualityProperties.CloudPercent]?.GetValue<double>() is { } measured)
        {
            if (properties[ItemProperties.CloudCoverName]?.GetValue<double>() is { } stated)
            {
                properties[QualityProperties.CloudCoverDifference] = Math.Round(Math.Abs(measured - stated), 4);
            }
            else
            {
                properties[ItemProperties.CloudCoverName] = measured;
                StacExtensions.DeclareFor(item, ItemProperties.CloudCoverName);
            }
        }

        if (item["geometry"] is null && findings.Footprint is { } footprint)
        {
            var geometry = GeoJson.Read(JsonSerializer.SerializeToElement(footprint), "footprint");
            item["geometry"] = footprint.DeepClone();
            item["bbox"] = JsonSerializer.SerializeToNode(Footprints.Bbox(geometry));
        }
    }
}
