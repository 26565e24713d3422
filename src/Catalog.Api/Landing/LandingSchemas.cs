using Catalog.Api.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Landing;

internal static class LandingSchemas
{
    public static void AddTo(Components components)
    {
        components.Record<LandingPage>().With(new() { ["type"] = Choice("Catalog") });

        var property = ObjectOf(new()
        {
            ["title?"] = Text(),
            ["description"] = Text(),
            ["type"] = ListOf(Text()),
            ["enum?"] = ListOf(Text().OrNull()),
            ["minimum?"] = Number(),
            ["maximum?"] = Number(),
        });
        var properties = ObjectOf(new() { ["type"] = Text(), ["required"] = ListOf(Text()), ["properties"] = MapOf(property) });
        components.Add("QualityExtension", ObjectOf(new()
        {
            ["$schema"] = Text(),
            ["$id"] = Text(),
            ["title"] = Text(),
            ["description"] = Text(),
            ["type"] = Text(),
            ["required"] = ListOf(Text()),
            ["properties"] = ObjectOf(new() { ["properties"] = properties }),
        }).Means("The JSON Schema of an Item that has quality: properties."));
    }
}
