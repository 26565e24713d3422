using System.Text.Json.Nodes;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Harvesting;

namespace Catalog.Cli.Import;

/// <summary>A scene ready to send.</summary>
internal sealed record SceneUpload(string Source, JsonObject Item, LocalMask? Mask, IReadOnlyList<string> Images)
{
    public string Id => Item.StringAt("id") ?? "";

    public bool HasFiles => Mask is not null || Images.Count > 0;

    public IEnumerable<string> Paths => Mask is null ? Images : Images.Prepend(Mask.Path);

    /// <param name="location">Where the Item was read; null when that place will not last.</param>
    public static SceneUpload Of(
        string source, JsonObject item, Uri? location, LocalMask? mask, IReadOnlyList<string> images, ImportOptions options)
    {
        mask = mask is { Format: null } ? mask with { Format = options.MaskFormat } : mask;
        var scene = new SceneUpload(source, item, mask, images);

        // Only a file of the user's own is believed about measurements, and files that come along are measured afresh.
        if (!options.Restore || scene.HasFiles || location is { IsFile: false })
        {
            SourceItems.ForgetMeasures(item);
        }

        if (scene.HasFiles && item["assets"] is JsonObject assets)
        {
            LocalAssets.ExportedKeys(item).ForEach(key => assets.Remove(key));
        }

        SourceItems.Adopt(item, location, options.Collection);
        return scene;
    }
}
