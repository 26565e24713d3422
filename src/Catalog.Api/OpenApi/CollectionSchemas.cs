using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.OpenApi;

/// <summary>STAC Collections: as they are served and as they are sent.</summary>
internal static class CollectionSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("Extent", ObjectOf(new()
        {
            ["spatial"] = ObjectOf(new() { ["bbox"] = ListOf(Ref("Bbox")) }).AndOthers(),
            ["temporal"] = ObjectOf(new()
            {
                ["interval"] = ListOf(ListOf(Time().OrNull(), "A start and an end. An open one is null.")),
            }).AndOthers(),
        }).AndOthers().Means("That of the collection's scenes, or the declared one while it has none."));
        components.Add("Collection", Collection());
        components.Add("CollectionInput", Collection().Needs("id"));
        components.Add("CollectionReplacement", Collection().Needs().Means("A collection. Its id may be left to the URL."));
        components.Add("CollectionPatch", ObjectOf(new()
        {
            ["title?"] = Text().OrNull(),
            ["description?"] = Text().OrNull(),
            ["license?"] = Text().OrNull(),
            ["keywords?"] = ListOf(Text()).OrNull(),
        }).AndOthers().Means("A JSON Merge Patch: objects are merged, and null removes a member."));
    }

    private static OpenApiSchema Collection() => ObjectOf(new()
    {
        ["type"] = Choice("Collection"),
        ["stac_version"] = Text(),
        ["stac_extensions?"] = ListOf(Text()),
        ["id"] = Text(),
        ["title?"] = Text().OrNull(),
        ["description"] = Text(),
        ["license"] = Text(),
        ["keywords?"] = ListOf(Text()),
        ["providers?"] = ListOf(
            ObjectOf(new() { ["name"] = Text(), ["description?"] = Text(), ["roles?"] = ListOf(Text()), ["url?"] = Text() })
                .AndOthers()),
        ["extent"] = Ref("Extent"),
        ["summaries?"] = MapOf(AnyOf(
            ListOf(new OpenApiSchema(), "The values that occur."),
            ObjectOf(new() { ["minimum?"] = AnyOf(Number(), Text()), ["maximum?"] = AnyOf(Number(), Text()) })
                .AndOthers()
                .Means("A range, or a JSON Schema."))),
        ["assets?"] = MapOf(Ref("Asset")),
        ["links"] = ListOf(Ref("Link")),
    }).AndOthers();
}
