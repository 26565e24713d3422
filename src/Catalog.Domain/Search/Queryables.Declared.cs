using Catalog.Domain.Items;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Search;

internal sealed partial class Queryables
{
    public static Queryables Scenes { get; } = new(
    [
        new("id", ValueKind.Text, "The scene's id."),
        new("collection", ValueKind.Text, "The id of the scene's collection."),
        new("geometry", ValueKind.Geometry, "The scene's footprint."),
        new("datetime", ValueKind.Time, "When the scene was taken; all of its span if it has a start and an end."),
        new("start_datetime", ValueKind.Time, "When the scene's span starts, or its one time."),
        new("end_datetime", ValueKind.Time, "When the scene's span ends, or its one time."),
        new("created", ValueKind.Time, "When the metadata was created."),
        new("updated", ValueKind.Time, "When the metadata was last changed."),
        new("platform", ValueKind.Text, "The satellite, such as sentinel-2a."),
        new("constellation", ValueKind.Text, "The family of satellites, such as sentinel-2."),
        new("instruments", ValueKind.Array, "The sensors."),
        new("gsd", ValueKind.Number, "Ground sample distance, in metres."),
        new("eo:cloud_cover", ValueKind.Number, "The provider's cloud percent, or P where the provider gave none."),
        new("eo:snow_cover", ValueKind.Number, "The provider's snow percent."),
        new("view:sun_elevation", ValueKind.Number, "The sun's height above the horizon, in degrees."),
        new("view:off_nadir", ValueKind.Number, "The angle between the view and straight down, in degrees."),
        .. QualityExtension.Properties.Select(FromQuality),
        .. AoiValues.Queryables,
    ])
    {
        DefaultFields =
        [
            "type", "stac_version", "id", "collection", "geometry", "bbox", "links", "assets",
            "properties.datetime", "properties.start_datetime", "properties.end_datetime",
        ],
        IdentityFields = ["type", "stac_version", "id", "collection"],
    };

    public static Queryables Collections { get; } = new(
    [
        new("id", ValueKind.Text, "The collection's id."),
        new("title", ValueKind.Text, "The collection's title."),
        new("description", ValueKind.Text, "The collection's description."),
        new("license", ValueKind.Text, "The collection's licence."),
        new("keywords", ValueKind.Array, "The collection's keywords."),
        new("geometry", ValueKind.Geometry, "The boxes of the collection's spatial extent."),
        new("datetime", ValueKind.Time, "The collection's whole temporal extent."),
        new("start_datetime", ValueKind.Time, "The start of the collection's temporal extent."),
        new("end_datetime", ValueKind.Time, "The end of the collection's temporal extent."),
    ])
    {
        DefaultFields = ["type", "stac_version", "id", "description", "license", "extent", "links"],
        IdentityFields = ["type", "stac_version", "id"],
    };

    private static QueryableProperty FromQuality(QualityProperty property)
    {
        var kind = property.Type switch
        {
            "number" or "integer" => ValueKind.Number,
            "string" => ValueKind.Text,
            "boolean" => ValueKind.Boolean,
            "array" => ValueKind.Array,
            _ => ValueKind.Any,
        };
        return new QueryableProperty(property.Name, kind, property.Description, property.Values);
    }
}
