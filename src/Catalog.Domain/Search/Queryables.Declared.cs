using Catalog.Domain.Items;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Search;

internal sealed partial class Queryables
{
    public static Queryables Scenes { get; } = new(
    [
        Known("id", "ID", ValueKind.Text, "The scene's id."),
        Known("collection", "Collection", ValueKind.Text, "The id of the scene's collection."),
        Known("geometry", "Footprint", ValueKind.Geometry, "The scene's footprint."),
        Known("datetime", "Time", ValueKind.Time, "When the scene was taken; all of its span if it has a start and an end."),
        Known("start_datetime", "Start time", ValueKind.Time, "When the scene's span starts, or its one time."),
        Known("end_datetime", "End time", ValueKind.Time, "When the scene's span ends, or its one time."),
        Known("created", "Created", ValueKind.Time, "When the metadata was created."),
        Known("updated", "Updated", ValueKind.Time, "When the metadata was last changed."),
        Known("platform", "Platform", ValueKind.Text, "The satellite, such as sentinel-2a."),
        Known("constellation", "Constellation", ValueKind.Text, "The family of satellites, such as sentinel-2."),
        Known("instruments", "Instruments", ValueKind.Array, "The sensors."),
        Known("gsd", "Ground sample distance", ValueKind.Number, "Ground sample distance, in metres."),
        Known(
            "eo:cloud_cover", "Cloud cover", ValueKind.Number,
            "The provider's cloud percent, or P where the provider gave none."),
        Known("eo:snow_cover", "Snow cover", ValueKind.Number, "The provider's snow percent."),
        Known("view:sun_elevation", "Sun elevation", ValueKind.Number, "The sun's height above the horizon, in degrees."),
        Known("view:off_nadir", "Off-nadir angle", ValueKind.Number, "The angle between the view and straight down, in degrees."),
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
        Known("id", "ID", ValueKind.Text, "The collection's id."),
        Known("title", "Title", ValueKind.Text, "The collection's title."),
        Known("description", "Description", ValueKind.Text, "The collection's description."),
        Known("license", "Licence", ValueKind.Text, "The collection's licence."),
        Known("keywords", "Keywords", ValueKind.Array, "The collection's keywords."),
        Known("geometry", "Extent", ValueKind.Geometry, "The boxes of the collection's spatial extent."),
        Known("datetime", "Time", ValueKind.Time, "The collection's whole temporal extent."),
        Known("start_datetime", "Start time", ValueKind.Time, "The start of the collection's temporal extent."),
        Known("end_datetime", "End time", ValueKind.Time, "The end of the collection's temporal extent."),
    ])
    {
        DefaultFields = ["type", "stac_version", "id", "description", "license", "extent", "links"],
        IdentityFields = ["type", "stac_version", "id"],
    };

    private static QueryableProperty Known(string name, string title, ValueKind kind, string description) =>
        new(name, kind, description) { Title = title };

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
        return new QueryableProperty(property.Name, kind, property.Description, property.Values) { Title = property.Title };
    }
}
