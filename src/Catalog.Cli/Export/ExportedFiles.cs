using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Cli.Remote;
using Catalog.Domain.Providers;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Cli.Export;

/// <summary>
/// Copies the stored masks, their companions and images into a folder beside an export, and points the Items at the copies.
/// The service's other assets and its link to map tiles are left out, since measuring those files makes them again.
/// </summary>
internal sealed partial class ExportedFiles(ServiceClient service, string exportPath)
{
    /// <summary>Ends the name of the folder, by which an import knows such copies from a provider's own assets.</summary>
    public const string FolderSuffix = ".files";

    private readonly string _folder = Path.GetDirectoryName(Path.GetFullPath(exportPath))!;

    public async Task CopyAsync(JsonObject item, CancellationToken cancellation)
    {
        var id = item.StringAt("id")!;
        var scene = $"collections/{Uri.EscapeDataString(item.StringAt("collection")!)}/items/{Uri.EscapeDataString(id)}";
        (item["links"] as JsonArray)?.RemoveAll(
            link => link.StringAt("href")?.EndsWith($"/{scene}{SceneDocument.Tiles}", StringComparison.Ordinal) == true);

        var route = $"{scene}/assets/";
        var assets = item["assets"] as JsonObject ?? [];
        foreach (var (key, asset) in assets.ToList())
        {
            if (asset.StringAt("href")?.Split($"/{route}") is not [_, var name])
            {
                continue;
            }

            if (!InputName().IsMatch(name))
            {
                assets.Remove(key);
                continue;
            }

            // The file's name tells a mask's format and a band's colour. An id may be any text, so its hash names the folder.
            var fileName = Safe(asset.StringAt("title") ?? name);
            string[] segments = [Path.GetFileName(exportPath) + FolderSuffix, Hashes.Of(id)[..16], name, fileName];
            await DownloadAsync(route + name, Path.Combine([_folder, .. segments]), cancellation);
            asset!["href"] = $"./{string.Join('/', segments.Select(Uri.EscapeDataString))}";
            if (name == "mask")
            {
                SayHowToRead(asset, item["properties"]);
            }
        }
    }

    private static void SayHowToRead(JsonNode mask, JsonNode? properties)
    {
        if (MaskAssets.FormatToRepeat(properties) is { } format)
        {
            mask[MaskAssets.FormatMember] = format;
        }

        if (properties.Member(QualityProperties.MaskBand) is { } band)
        {
            mask[MaskAssets.BandMember] = band.DeepClone();
        }
    }

    private static string Safe(string name) => NotInNames().Replace(name, "_").Trim('.').PadLeft(1, '_');

    private Task DownloadAsync(string route, string path, CancellationToken cancellation) =>
        WholeFile.WriteAsync(path, file => service.RetryAsync(
            async () =>
            {
                file.SetLength(0);
                await service.DownloadAsync(route, file, cancellation);
                return file.Length;
            },
            cancellation));

    [GeneratedRegex(@"^(mask|(image|mask_companion)(_[0-9]+)?)\z")]
    private static partial Regex InputName();

    [GeneratedRegex(@"[^\w.-]")]
    private static partial Regex NotInNames();
}
