using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Items;

/// <summary>
/// The <c>.aux.xml</c> that GDAL looks for beside a raster. Uploads are served as they came, and one that was placed by a side
/// file or by its Item would otherwise open with no place. So would cloud classes in a CRS that GeoTIFF has no keys for.
/// </summary>
internal static class PlacementFile
{
    private const string Suffix = ".aux.xml";

    /// <returns>Null unless the name is that of a placed asset of ours, and the suffix.</returns>
    public static async Task<Drawing?> FindAsync(
        CatalogDb db, string collectionId, string itemId, string name, CancellationToken cancellation)
    {
        if (!name.EndsWith(Suffix, StringComparison.Ordinal))
        {
            return null;
        }

        var raster = name[..^Suffix.Length];
        var document = await db.Scenes
            .Where(scene => scene.CollectionId == collectionId && scene.Id == itemId)
            .Select(scene => scene.Document)
            .SingleOrDefaultAsync(cancellation);
        var asset = document is null ? null : SceneAssets.Find(JsonNode.Parse(document)!, raster);
        var transform = asset.ArrayAt("proj:transform").Select(number => (double)number!).ToList();
        if (transform is not [var a, var b, var c, var d, var e, var f])
        {
            return null;
        }

        var crs = asset.StringAt("proj:wkt2") ?? asset.StringAt("proj:code") ?? $"EPSG:{asset.Member("proj:epsg")}";
        var xml = new XElement(
            "PAMDataset", new XElement("SRS", crs), new XElement("GeoTransform", string.Join(", ", c, a, b, f, d, e))).ToString();
        return new Drawing("application/xml", Hashes.Of(xml), Encoding.UTF8.GetBytes(xml));
    }
}
