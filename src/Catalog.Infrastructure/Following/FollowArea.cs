using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Harvesting;
using Microsoft.EntityFrameworkCore;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace Catalog.Infrastructure.Following;

/// <summary>The ground that a follow is about: the box of each part of each field, or its own box.</summary>
internal sealed class FollowArea
{
    private readonly STRtree<Envelope> _parts = new();

    private FollowArea(IEnumerable<Geometry> shapes)
    {
        var parts = shapes.SelectMany(Footprints.Parts).Select(part => part.EnvelopeInternal).ToList();
        parts.ForEach(part => _parts.Insert(part, part));
        Boxes = SearchBoxes.Around(parts);
    }

    /// <summary>One search is made in each.</summary>
    public IReadOnlyList<Envelope> Boxes { get; }

    public static async Task<FollowArea> ReadAsync(Follow follow, CatalogDb db, CancellationToken cancellation)
    {
        if (follow.FieldSet is not { } set)
        {
            return new FollowArea([Footprints.FromBbox(follow.Bbox!)]);
        }

        var fields = await db.Set<SavedField>().Where(field => field.SetId == set)
            .OrderBy(field => field.Id)
            .Select(field => field.Geometry)
            .ToListAsync(cancellation);
        return fields.Count > 0
            ? new FollowArea(fields)
            : throw new InputException(
                "field_set", $"The field set {Quoting.Quote(set)} has been deleted. Save it again, or delete the follow.");
    }

    public bool Meets(Geometry footprint) => Footprints.Parts(footprint)
        .Any(part => _parts.Query(part.EnvelopeInternal).Any(box => part.Intersects(GeoJson.Factory.ToGeometry(box))));
}
