using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.OpenApi;

/// <summary>STAC Items: as they are served and as they are sent.</summary>
internal static class ItemSchemas
{
    /// <summary>Those that a search can name but that lie beside an Item's properties.</summary>
    private static readonly string[] NotProperties = ["id", "collection", "geometry"];

    public static void AddTo(Components components)
    {
        components.Add("Link", Link());

        var properties = SendersProperties().With(OurProperties()).Means(
            "The service writes the quality: and aoi: properties, and checks the scene's times and eo:cloud_cover. "
            + "The rest is served unchecked, and has these types if it is valid STAC.");
        properties.Required = new HashSet<string> { "datetime", QualityProperties.Status };
        components.Add("ItemProperties", properties);

        components.Add("Item", Item(Ref("ItemProperties")).Means("A scene."));
        AddInputs(components);
    }

    private static void AddInputs(Components components)
    {
        var properties = SendersProperties()
            .Means("With a datetime, or with start_datetime and end_datetime. Any quality: measures are dropped.");
        properties.With(new() { ["eo:cloud_cover?"] = Number("From 0 to 100. Null or -1 if unknown.").OrNull() });
        var input = Item(properties).Needs("id", "properties");
        components.Add("ItemInput", input);
        components.Add("ItemReplacement", input.Copy().Needs("properties").Means("An Item. Its id may be left to the URL."));
        components.Add("ItemCollectionInput", ObjectOf(new()
        {
            ["type"] = Choice("FeatureCollection"),
            ["features"] = ListOf(Ref("ItemInput")),
        }).AndOthers());
        components.Add("NewItems", AnyOf(Ref("ItemInput"), Ref("ItemCollectionInput")));
        components.Add("ItemPatch", ObjectOf(new()
        {
            ["geometry?"] = Ref("Geometry").OrNull(),
            ["bbox?"] = Ref("Bbox").OrNull(),
            ["properties?"] = AnyObject("The properties to set."),
            ["assets?"] = MapOf(AnyObject("The members to set.").OrNull()),
            ["links?"] = ListOf(Ref("Link")),
        }).AndOthers().Means("A JSON Merge Patch: objects are merged, and null removes a member."));
    }

    private static OpenApiSchema Item(IOpenApiSchema properties) => ObjectOf(new()
    {
        ["type"] = Choice("Feature"),
        ["stac_version"] = Text(),
        ["stac_extensions?"] = ListOf(Text()),
        ["id"] = Text(),
        ["collection"] = Text(),
        ["geometry"] = Ref("Geometry").OrNull(),
        ["bbox?"] = Ref("Bbox"),
        ["properties"] = properties,
        ["assets"] = MapOf(
            Ref("Asset"),
            "A scene whose clouds are measured has `cloud_classes`: a georeferenced GeoTIFF on the mask's grid, in which "
            + "0 is fill, 1 clear, 2 cloud, 3 shadow and 4 snow. If the sender has taken one of our keys, ours gets `catalog_` "
            + "in front."),
        ["links"] = ListOf(Ref("Link")),
    }).AndOthers();

    private static OpenApiSchema SendersProperties()
    {
        var members = new Members { ["title?"] = Text(), ["description?"] = Text() };
        var declared = Queryables.Scenes.Declared.Except(AoiValues.Queryables)
            .Where(property => !NotProperties.Contains(property.Name) && QualityExtension.Find(property.Name) is null);
        foreach (var property in declared)
        {
            members[$"{property.Name}?"] = property.Kind switch
            {
                ValueKind.Text => Text(property.Description),
                ValueKind.Number => Number(property.Description),
                ValueKind.Time => Time(property.Description),
                ValueKind.Array => ListOf(Text(), property.Description),
                _ => throw new NotSupportedException($"{property.Name} is of a kind that has no schema."),
            };
        }

        members["datetime?"] = Time("When the scene was taken. Null if it has only a start and an end.");
        return ObjectOf(members).With(AssetSchemas.Projection()).AndOthers()
            .AndNulls(except: ["start_datetime", "end_datetime", "eo:cloud_cover"]);
    }

    private static Members OurProperties()
    {
        var members = new Members();
        foreach (var property in QualityExtension.Properties)
        {
            var schema = SchemaOf(property).Means(property.Description);
            members[$"{property.Name}?"] = property.Name == QualityProperties.Status ? schema : schema.OrNull();
        }

        foreach (var share in AoiValues.Queryables)
        {
            members[$"{share.Name}?"] = Percent($"{share.Description} Only in a search that filters or sorts by an aoi: value.");
        }

        return members;
    }

    private static OpenApiSchema SchemaOf(QualityProperty property) => property switch
    {
        { Values: { } values } => Choice(values),
        { IsPercent: true } => Percent(),
        { Type: "number" } => Number(),
        { Type: "integer" } => Whole(),
        { Type: "string" } => Text(),
        { Type: "boolean" } => Flag(),
        { Type: "array" } => ListOf(Text()),
        { Type: "object" } => MapOf(Text()),
        _ => throw new NotSupportedException($"{property.Name} has the unknown type {property.Type}."),
    };

    private static OpenApiSchema Link() => ObjectOf(new()
    {
        ["rel"] = Text(),
        ["href"] = Text(),
        ["type?"] = Text("The media type of what it leads to."),
        ["title?"] = Text(),
        ["method?"] = Text("GET if absent."),
        ["body?"] = ObjectOf(new() { ["token?"] = Text() }).AndOthers().Means("What to POST: the search, with a page's token."),
    }).AndOthers().AndNulls();
}
