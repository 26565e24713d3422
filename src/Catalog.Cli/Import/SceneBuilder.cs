using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>Reads a scene's metadata here, not in the service, so that a dry run finds the same faults as a real one.</summary>
internal sealed class SceneBuilder(ImportOptions options, ImportReport report)
{
    private readonly SceneDating _dating = new(options, report);

    /// <param name="isTemporary">The files were unpacked, so no href may point at them.</param>
    /// <returns>Null when the files turn out to describe no scene.</returns>
    public SceneUpload? Build(SceneFiles files, bool isTemporary)
    {
        if (files.Paths.FirstOrDefault(path => LocalPaths.LengthOf(path) == 0) is { } absent)
        {
            throw new InputException(absent, $"{absent} is missing or empty.");
        }

        List<MetadataFile> metadata = [.. files.Metadata.Select(Load)];
        var described = SceneMetadata.Read(metadata, files.Mask is not null, SkipUnknown);
        if (described is null && files is { Mask: null, Images: [], Stated: null })
        {
            return null;
        }

        var item = described
            ?? new JsonObject { ["type"] = "Feature", ["stac_version"] = StacUpgrade.Version, ["geometry"] = null };
        ItemCompletion.Overlay(item, files.Stated ?? []);
        var isIdChosen = files.Stated?["id"] is not null || (item["id"] is not null && SceneMetadata.HasItem(metadata));
        var name = files.Name;
        if (name is { Time: null } && !ItemCompletion.HasTime(item))
        {
            name = _dating.Date(name, files);
        }

        item["id"] ??= name?.Id ?? throw new InputException("id", "Nothing tells the scene's id. Give it in a manifest.");
        if (files.IdSuffix is { } suffix)
        {
            item["id"] = $"{item["id"]}-{suffix}";
        }

        ItemCompletion.Complete(item, name, SceneDating.Remedy);
        var location = isTemporary || files.Metadata is not [var first, ..] ? null : LocalPaths.ToUri(first);
        var scene = SceneUpload.Of(files.Source, item, location, files.Mask, files.Images, options);
        return scene with { MayBeClip = files.Mask is not null && !isIdChosen, ImageSideFiles = files.ImageSideFiles };
    }

    private void SkipUnknown(MetadataFile file) => report.Skip(file.Name, SkipReasons.UnknownMetadata);

    private MetadataFile Load(string path) => LocalPaths.LengthOf(path) <= MetadataFile.MaxBytes
        ? new MetadataFile(path, File.ReadAllBytes(path), options.CodePage)
        : throw new InputException(path, $"{path} is larger than {MetadataFile.MaxBytes >> 20} MB, too large for metadata.");
}
