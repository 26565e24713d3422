using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;

namespace Catalog.Infrastructure.Scenes;

/// <summary>
/// Composes the served Item: what its sender wrote, plus our files and findings. The sender's values always stand.
/// </summary>
internal static class SceneDocument
{
    public const string ExtensionPath = "/extensions/quality/v1.0.0/schema.json";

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

        AddAssets(item, scene, findings);
        foreach (var finding in findings)
        {
            AddFindings(item, finding);
        }

        if (scene.Measurements.Count > 0)
        {
            AddStatus(item, scene.Measurements);
        }

        return item;
    }

    internal static string AssetPath(Scene scene, string name) =>
        $"/collections/{Uri.EscapeDataString(scene.CollectionId)}/items/{Uri.EscapeDataString(scene.Id)}/assets/{name}";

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

    private static void AddAssets(JsonObject item, Scene scene, List<Findings> findings)
    {
        var assets = item["assets"]!.AsObject();

        // Projection fields on the Item apply to all its assets, so ours go there only when no asset is the sender's.
        var describeItem = assets.Count == 0;
        var files = scene.Files.Where(file => !file.IsDiscarded)
            .Select(file => (file.Name, file.MediaType, Title: file.Title ?? file.FileName, Role: file.AssetRole))
            .Concat(findings.SelectMany(DrawnAsset.Of)
                .Select(drawn => (drawn.Name, drawn.MediaType, drawn.Title, Role: FileRoles.Overview)))
            .OrderBy(file => file.Role != FileRoles.Mask)
            .ThenBy(file => file.Name, StringComparer.Ordinal);
        foreach (var file in files)
        {
            var asset = new JsonObject
            {
                ["href"] = StacJson.BaseUrl + AssetPath(scene, file.Name),
                ["type"] = file.MediaType,
                ["title"] = file.Title,
                ["roles"] = new JsonArray(file.Role),
            };
            assets[assets.ContainsKey(file.Name) ? $"catalog_{file.Name}" : file.Name] = asset;
            foreach (var members in findings.Select(finding => finding.Assets.GetValueOrDefault(file.Name)).OfType<JsonObject>())
            {
                Describe(item, asset, members, describeItem);
            }
        }
    }

    private static void Describe(JsonObject item, JsonObject asset, JsonObject members, bool describeItem)
    {
        var properties = item["properties"]!.AsObject();
        describeItem &= !properties.Any(property => IsProjection(property.Key));
        foreach (var member in members)
        {
            var (name, value) = member;
            if (IsProjection(name))
            {
                StacExtensions.DeclareFor(item, name);

                // Version 2 of the extension forbids proj:epsg.
                if (name == "proj:epsg" && StacExtensions.Declares(item, $"{StacExtensions.Site}/projection/v2"))
                {
                    name = "proj:code";
                    value = value is null ? null : $"EPSG:{value}";
                }

                if (describeItem)
                {
                    properties[name] = value?.DeepClone();
                }
            }

            asset[name] = value?.DeepClone();
        }
    }

    private static bool IsProjection(string name) => name.StartsWith("proj:", StringComparison.Ordinal);
}
