using System.Text.Json;
using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;

namespace Catalog.Domain.Search;

/// <summary>Makes the geometry of a search valid and cuts it at 180°, within the limit on vertices.</summary>
internal static class SearchArea
{
    public static Geometry FromGeoJson(JsonElement json, string field) => FromGeometry(GeoJson.Read(json, field), field);

    public static Geometry FromGeometry(Geometry geometry, string field)
    {
        if (geometry.NumPoints > SearchLimits.Vertices)
        {
            throw new InputException(
                field, $"The geometry in {field} has {geometry.NumPoints} vertices, and the limit is {SearchLimits.Vertices}.");
        }

        if (!geometry.Coordinates.All(point => Math.Abs(point.X) <= Footprints.MaxLongitude && Math.Abs(point.Y) <= 90))
        {
            throw new InputException(
                field, $"A geometry in {field} lies off the Earth. Give longitude, then latitude, in degrees.");
        }

        return Footprints.NormalizeArea(GeoJson.Factory.CreateGeometry(geometry));
    }
}
