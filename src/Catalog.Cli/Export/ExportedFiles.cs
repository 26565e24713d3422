using System.Text.Json.Nodes;
using Catalog.Cli.Import.Sending;
using Catalog.Cli.Remote;
using Catalog.Domain.Providers;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Cli.Export;

/// <summary>
/// Copies the masks and images that the service stores into a folder beside an export, and points the Items at the copies.
/// The service's other assets are left out, since measuring those files makes them again.
/// </summary>
internal sealed class ExportedFiles(ServiceClient service, string exportPath)
{
    /// <summary>Ends the name of the folder, by which an import knows such copies from a provider's own assets.</summary>
    public const string FolderSuffix = ".files";

    public async Task CopyAsync(JsonObject item, CancellationToken cancellation)
    {
        var id = item.StringAt("id")!;
        var route = $"collections/{Uri.EscapeDataString(item.StringAt("collection")!)}/items/{Uri.EscapeDataString(id)}/assets/";
        var assets = item["assets"] as JsonObject ?? [];
        foreach (var (key, asset) in assets.ToList())
        {
            if (asset.StringAt("href")?.Split($"/{route}") is not [_, var name])
            {
                continue;
            }

            var role = asset.ArrayAt("roles").FirstOrDefault().AsString();
            if (role is not (FileRoles.Mask or FileRoles.Image) || !IsInput(name))
            {
                assets.Remove(key);
                continue;
            }

            // The file's name tells a mask's format and a band's colour. An id may be any text, so it does not name the folder.
            string[] segments = [Path.GetFileName(exportPath) + FolderSuffix, Hashes.Of(id)[..16], name, Safe(asset.StringAt("title") ?? name)];
            await DownloadAsync(route + name, Path.Combine([Path.GetDirectoryName(Path.GetFullPath(exportPath))!, .. segments]), cancellation);
            asset!["href"] = $"./{string.Join('/', segments.Select(Uri.EscapeDataString))}";
            if (role == FileRoles.Mask && item["properties"].StringAt(QualityProperties.MaskFormat) is { } format)
            {
                asset[MaskAssets.FormatMember] = format;
            }
        }
    }

    private static bool IsInput(string name) => name.Split('_') is ["mask" or "image"] || (name.Split('_') is ["image", var number] && number.All(char.IsAsciiDigit));

    private static string Safe(string name) =>
        string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_')).Trim('.') is { Length: > 0 } safe ? safe : "file";

    private async Task DownloadAsync(string route, string path, CancellationToken cancellation)
    {
        using var response = await Patience.RetryAsync(() => service.OpenAsync(HttpMethod.Get, route, null, cancellation), cancellation);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var file = File.Create(path);
        await response.Content.CopyToAsync(file, cancellation);
    }
}
