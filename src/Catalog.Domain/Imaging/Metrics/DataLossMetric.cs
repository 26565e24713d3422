using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Quality;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Imaging.Metrics;

/// <summary>The share of an image that was lost, with an overlay of where, and the rectangles as GeoJSON.</summary>
internal sealed class DataLossMetric : IImageMetric
{
    private const int OverlaySide = 1024;

    /// <summary>Of each kind, the largest first. Slanted gaps alone make hundreds of thousands.</summary>
    private const int MostRectangles = 2000;

    private static readonly QualityProperty Lost =
        Percent("quality:data_loss_percent", "The share of the imaged area in lost blocks and dropped lines.");

    private static readonly QualityProperty InHoles =
        Percent("quality:hole_percent", "The share of the imaged area that is nodata inside the scene.");

    public string Name => "data_loss";

    public IReadOnlyList<QualityProperty> Properties => [Lost, InHoles];

    public void Measure(ImageScene scene, ImageReport report)
    {
        var loss = DataLoss.Find(scene.Image, scene.Settings.DataLoss);
        if (loss is not { ValidPixels: > 0 })
        {
            report.SetUndefined(Properties, loss is null ? Score.TooSmall(DataLoss.MinimumSide) : Score.NothingValid);
            return;
        }

        report.Set(Lost, 100.0 * loss.LostPixels / loss.ImagedPixels);
        report.Set(InHoles, 100.0 * loss.Holes.Count / loss.ImagedPixels);

        var (width, height) = Reduction.Fit(scene.Image.Width, scene.Image.Height, OverlaySide);
        var overlay = new Picture(width, height, 3);
        var (features, summary) = (new JsonArray(), new JsonObject());
        (string, BitMask, Colour)[] kinds =
        [
            ("hole", loss.Holes, new(0, 200, 255)),
            ("line", loss.Lines, new(255, 214, 0)),
            ("block", loss.Blocks, new(255, 0, 110)),
        ];
        foreach (var (kind, mask, colour) in kinds)
        {
            var (largest, count) = Paint(mask, overlay, colour);
            largest.ForEach(area => features.Add(Feature(kind, area, scene)));
            summary[kind] = new JsonObject
            {
                ["pixels"] = mask.Count,
                ["percent"] = 100.0 * mask.Count / loss.ImagedPixels,
                ["rectangles"] = count,
            };
        }

        report.Details[Name] = summary;
        var regions = JsonSerializer.SerializeToUtf8Bytes(
            new JsonObject { ["type"] = "FeatureCollection", ["features"] = features });
        report.Assets.Add(new("data_loss", "png", "overview", "Lost blocks, dropped lines and holes", scene.EncodePng(overlay)));
        report.Assets.Add(new("data_loss_regions", "geojson", "report", "Rectangles of lost data", regions));
    }

    private static QualityProperty Percent(string name, string description) =>
        new(name, "number", description) { IsPercent = true };

    /// <summary>Rectangles grow outwards to whole overlay pixels, so that a single dropped line still shows.</summary>
    private static (List<PixelRect> Largest, int Count) Paint(BitMask mask, Picture overlay, Colour colour)
    {
        var largest = new PriorityQueue<PixelRect, long>();
        var count = 0;
        foreach (var area in mask.Rectangles())
        {
            int left = area.X * overlay.Width / mask.Width, right = (area.Right * overlay.Width - 1) / mask.Width + 1;
            int top = area.Y * overlay.Height / mask.Height, bottom = (area.Bottom * overlay.Height - 1) / mask.Height + 1;
            overlay.Fill(new(left, top, right - left, bottom - top), colour);
            largest.Enqueue(area, area.Area);
            if (++count > MostRectangles)
            {
                largest.Dequeue();
            }
        }

        return ([.. from item in largest.UnorderedItems orderby item.Element.Y, item.Element.X select item.Element], count);
    }

    private static JsonObject Feature(string kind, PixelRect area, ImageScene scene)
    {
        var properties = new JsonObject
        {
            ["kind"] = kind,
            ["x"] = area.X,
            ["y"] = area.Y,
            ["width"] = area.Width,
            ["height"] = area.Height,
        };
        JsonNode? geometry = null;
        if (scene.Grid.IsGeoreferenced)
        {
            var transform = scene.Grid.Transform.Value;
            var outline = Outline(area).Select(point => transform.ToWorld(point.Column, point.Row)).ToList();
            properties["map_bbox"] = new JsonArray(
                outline.Min(p => p.X), outline.Min(p => p.Y), outline.Max(p => p.X), outline.Max(p => p.Y));
            properties["epsg"] = scene.Grid.Epsg;
            var ring = outline.Select(p => scene.ToLonLat(p.X, p.Y)).Select(p => new Coordinate(p.Lon, p.Lat)).ToArray();
            geometry = ring.All(point => point.IsValid)
                ? GeoJson.ToNode(Footprints.Normalize(GeoJson.Factory.CreatePolygon(ring)))
                : null;
        }

        return new() { ["type"] = "Feature", ["geometry"] = geometry, ["properties"] = properties };
    }

    /// <summary>
    /// A closed ring with a point every 256 pixels, because a long straight line bends in longitude and latitude.
    /// </summary>
    private static IEnumerable<(double Column, double Row)> Outline(PixelRect area)
    {
        (int X, int Y)[] corners =
            [(area.X, area.Y), (area.X, area.Bottom), (area.Right, area.Bottom), (area.Right, area.Y), (area.X, area.Y)];
        foreach (var (from, to) in corners.Zip(corners.Skip(1)))
        {
            var steps = Math.Abs(to.X - from.X + to.Y - from.Y) / 256 + 1.0;
            for (var i = 0; i < steps; i++)
            {
                yield return (double.Lerp(from.X, to.X, i / steps), double.Lerp(from.Y, to.Y, i / steps));
            }
        }

        yield return corners[^1];
    }
}
