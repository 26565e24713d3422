using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Masks;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using NetTopologySuite.Geometries;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Catalog.Infrastructure.Fields;

/// <summary>
/// A square PNG of a scene's mask around a field, with the field's outline, in the colours of the scene's preview.
/// </summary>
internal sealed class FieldPicture(CatalogDb db, MaskStore masks)
{
    public const int Side = 320;

    /// <summary>The fewest mask pixels across the picture, so that the clouds near a small field show too.</summary>
    private const double SmallestView = 24;

    private static readonly Rgba32 OutlineColour = new(0xFF, 0x8C, 0x00);

    /// <summary>Not transparent, as in the preview: on a white page that would pass for cloud.</summary>
    private static readonly Rgba32 NoDataColour = new(0xA8, 0xA8, 0xA8);

    public async Task<byte[]> DrawAsync(FieldShape field, string collection, string id, CancellationToken cancellation)
    {
        var keys = await db.Scenes.Where(scene => scene.CollectionId == collection && scene.Id == id)
            .Select(scene => scene.Key).ToArrayAsync(cancellation);
        await foreach (var (_, mask) in masks.ReadAsync(keys, (_, grid) => [ViewOf(field.OutlineOn(grid))], cancellation))
        {
            return Draw(mask, field.OutlineOn(mask.Grid));
        }

        throw keys.Length == 0
            ? NotFoundException.Scene(collection, id)
            : new NotFoundException("id", $"Item {Quoting.Quote(id)} has no measured, georeferenced mask.");
    }

    /// <summary>A square about twice as wide as the field, centred on it.</summary>
    private static PixelWindow ViewOf(List<OutlinePath> outline)
    {
        var box = new Envelope();
        outline.ForEach(path => box.ExpandToInclude(path.Box));
        if (box.IsNull || Math.Max(box.Diameter, box.Centre.Distance(new Coordinate(0, 0))) > int.MaxValue / 4)
        {
            throw new InputException("id", "The field lies too far from this scene to be drawn on its mask.");
        }

        var side = (int)Math.Max(SmallestView, 2 * box.MaxExtent);
        var (left, top) = ((int)Math.Round(box.Centre.X - (side / 2.0)), (int)Math.Round(box.Centre.Y - (side / 2.0)));
        return new PixelWindow(left, top, left + side, top + side);
    }

    private static byte[] Draw(SceneMask mask, List<OutlinePath> outline)
    {
        var view = ViewOf(outline);
        var scale = (double)Side / (view.Right - view.Left);
        using var image = new Image<Rgba32>(Side, Side);
        for (var y = 0; y < Side; y++)
        {
            for (var x = 0; x < Side; x++)
            {
                var pixelClass = mask.Tiles.ClassIfLoaded(
                    view.Left + (int)((x + 0.5) / scale), view.Top + (int)((y + 0.5) / scale));
                image[x, y] = pixelClass == PixelClass.Fill ? NoDataColour : MaskPictures.ClassColours[(int)pixelClass];
            }
        }

        foreach (var path in outline)
        {
            var points = Array.ConvertAll(
                path.Points, point => new Coordinate((point.X - view.Left) * scale, (point.Y - view.Top) * scale));
            for (var i = 0; i < points.Length; i++)
            {
                Stroke(image, new LineSegment(points[Math.Max(0, i - 1)], points[i]));
            }
        }

        using var png = new MemoryStream();
        image.Save(png, MaskPictures.Encoder);
        return png.ToArray();
    }

    /// <summary>Draws a line two pixels wide. The view leaves a margin round the field, so it stays within the picture.</summary>
    private static void Stroke(Image<Rgba32> image, LineSegment line)
    {
        var steps = (int)line.Length + 1;
        for (var step = 0; step <= steps; step++)
        {
            var point = line.PointAlong((double)step / steps);
            var (x, y) = ((int)(point.X - 0.5), (int)(point.Y - 0.5));
            image[x, y] = image[x + 1, y] = image[x, y + 1] = image[x + 1, y + 1] = OutlineColour;
        }
    }
}
