using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.OpenApi;

/// <summary>A STAC asset, with the members of the extensions by which we describe our own rasters.</summary>
internal static class AssetSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("RasterClass", ObjectOf(new()
        {
            ["value"] = Whole(),
            ["name?"] = Text(),
            ["description?"] = Text(),
            ["color_hint?"] = Text("RRGGBB."),
        }).AndOthers());
        components.Add("BitField", ObjectOf(new()
        {
            ["name?"] = Text(),
            ["offset"] = Whole(),
            ["length"] = Whole(),
            ["classes"] = ListOf(Ref("RasterClass")),
        }).AndOthers());
        var band = ObjectOf(new()
        {
            ["name?"] = Text(),
            ["common_name?"] = Text(),
            ["eo:common_name?"] = Text(),
            ["scale?"] = Number(),
            ["offset?"] = Number(),
            ["raster:scale?"] = Number(),
            ["raster:offset?"] = Number(),
        }).With(Values()).AndOthers().AndNulls();

        // Digital Earth Africa wraps some lists of bands in a second list, so a band need not be an object.
        band.Type = null;
        components.Add("Band", band.Means("Its members have their extension's prefix in bands, and none in the older lists."));
        components.Add("Asset", ObjectOf(new()
        {
            ["href"] = Text(),
            ["type?"] = Text("Its media type."),
            ["title?"] = Text(),
            ["description?"] = Text(),
            ["roles?"] = ListOf(Text()),
            ["file:size?"] = Whole("In bytes."),
            ["raster:bands?"] = ListOf(Ref("Band"), "Each band's data type, nodata value, scale and offset."),
            ["eo:bands?"] = ListOf(Ref("Band"), "Each band's name."),
            ["bands?"] = ListOf(Ref("Band"), "In place of those two lists, in an Item that has version 2 of their extensions."),
        }).With(Values()).With(Projection()).AndOthers().AndNulls().Means(
            "A file. A sender's own assets are served unchecked, and have these types if they are valid STAC."));
    }

    public static Members Projection() => new()
    {
        ["proj:epsg?"] = Whole(),
        ["proj:code?"] = Text("In place of proj:epsg, in an Item that has version 2 of the extension."),
        ["proj:wkt2?"] = Text(),
        ["proj:shape?"] = ListOf(Whole(), "Height and width, in pixels."),
        ["proj:transform?"] = ListOf(Number(), "From column and row to the CRS."),
        ["proj:bbox?"] = ListOf(Number()),
    };

    /// <summary>What the pixels hold, which may be said of one band or of the whole asset.</summary>
    private static Members Values() => new()
    {
        ["data_type?"] = Text("Such as uint8 or float32."),
        ["nodata?"] = AnyOf(Number(), Choice("nan", "inf", "-inf")),
        ["classification:classes?"] = ListOf(Ref("RasterClass"), "What each value of a mask means."),
        ["classification:bitfields?"] = ListOf(Ref("BitField"), "What each bit of a mask means."),
    };
}
