using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Infrastructure.Ingest;

/// <summary>The changes that a client can make to a locked scene. <see cref="SceneStore.SaveAsync"/> publishes them.</summary>
internal static class SceneEdits
{
    /// <summary>
    /// Replaces what the sender wrote. Clients send back Items that they read from us, so whatever we added is taken out
    /// again: otherwise our P would come to pass for the provider's figure.
    /// </summary>
    public static void Replace(this Scene scene, JsonObject item, ItemOrigin origin = ItemOrigin.Client)
    {
        var before = scene.ReadSource();
        RemoveOurAdditions(item, scene, before, JsonNode.Parse(scene.Document)!.AsObject());
        var source = StacItem.Read(item, scene.CollectionId, origin);
        if (origin == ItemOrigin.Client && before["properties"].StringAt(QualityProperties.Status) != SceneStatus.None)
        {
            // Measures restored from an export live in the source, and a client can no more erase them than forge them.
            var merged = JsonNode.Parse(source.Json.Span)!.AsObject();
            var restored = before["properties"]!.AsObject().Where(property => QualityExtension.Find(property.Key) is not null);
            foreach (var (name, value) in restored)
            {
                merged["properties"]![name] = value?.DeepClone();
            }

            source = StacItem.Read(merged, scene.CollectionId, ItemOrigin.Export);
        }

        scene.SetSource(source);
    }

    /// <summary>
    /// Adds files. They replace those of the same role, but files that gave the published results are kept for now.
    /// </summary>
    public static void Attach(this Scene scene, IReadOnlyCollection<SceneFile> files)
    {
        var oldMask = scene.Mask;
        foreach (var role in files.Select(file => file.Role).Distinct().Except([FileRoles.MaskCompanion]))
        {
            var current = scene.Inputs(role).ToList();
            var measurement = scene.Measurements.Find(step => Step.Named(step.Step).RoleRead == role);
            var unchanged = current.Select(file => file.Sha256).SequenceEqual(
                files.Where(file => file.Role == role).Select(file => file.Sha256));
            var proved = measurement?.Result is not null && !scene.Files.Exists(file => file.Role == role && file.Superseded);
            foreach (var file in current)
            {
                scene.Retire(file, keep: proved && !unchanged && !file.IsDiscarded);
            }
        }

        // Companions describe the mask that they came with, so they share its fate.
        if (oldMask is not null && oldMask != scene.Mask)
        {
            scene.Inputs(FileRoles.MaskCompanion).ToList().ForEach(file => scene.Retire(file, keep: oldMask.Superseded));
        }

        // Sending a file again asks for another try, and overtakes an attempt that may be reading the copy it replaces.
        scene.Measurements.FindAll(step => step.State != SceneStatus.Done).ForEach(step => step.IsRetryAsked = true);

        scene.Files.AddRange(files);
    }

    /// <summary>After a step's success, its files replace those it made before, and the uploads that it outdated go.</summary>
    public static void ReplaceFilesOf(this Scene scene, Step step, IReadOnlyList<SceneFile> files)
    {
        var companions = step.RoleRead == FileRoles.Mask ? FileRoles.MaskCompanion : null;
        scene.Files.RemoveAll(
            file => file.Step == step.Name || (file.Superseded && (file.Role == step.RoleRead || file.Role == companions)));
        foreach (var file in files)
        {
            file.Step = step.Name;
            scene.Files.Add(file);
        }
    }

    private static void Retire(this Scene scene, SceneFile file, bool keep)
    {
        if (keep)
        {
            file.Superseded = true;
            file.Name = SceneFile.SupersededPrefix + file.Name;
        }
        else
        {
            scene.Files.Remove(file);
        }
    }

    private static void RemoveOurAdditions(JsonObject item, Scene scene, JsonObject source, JsonObject served)
    {
        RemoveEchoes(item, source, served);
        if (item["properties"] is JsonObject properties)
        {
            RemoveEchoes(properties, source["properties"]!.AsObject(), served["properties"]!.AsObject());
        }

        (item["stac_extensions"] as JsonArray)?.RemoveAll(url => EndsWith(url, SceneDocument.ExtensionPath));
        (item["links"] as JsonArray)?.RemoveAll(link => EndsWith(link.Member("href"), SceneDocument.TilesPath(scene)));
        if (item["assets"] is JsonObject assets)
        {
            var paths = scene.Files.Select(file => file.Name)
                .Concat(DrawnAsset.All.Select(drawn => drawn.Name).Where(_ => Step.Cloud.MeasurementOf(scene) is not null))
                .Select(name => SceneDocument.AssetPath(scene, name))
                .ToList();
            var ours = assets.Where(asset => paths.Exists(path => EndsWith(asset.Value.Member("href"), path)));
            ours.Select(asset => asset.Key).ToList().ForEach(name => assets.Remove(name));
        }
    }

    /// <summary>Removes the members that the sender never set, and that come back just as we served them.</summary>
    private static void RemoveEchoes(JsonObject sent, JsonObject source, JsonObject served)
    {
        foreach (var (name, value) in served)
        {
            if (source[name] is null && value is not null && JsonNode.DeepEquals(value, sent[name]))
            {
                sent.Remove(name);
            }
        }
    }

    private static bool EndsWith(JsonNode? url, string path) =>
        url.AsString()?.EndsWith(path, StringComparison.Ordinal) ?? false;
}
