using Catalog.Api.OpenApi;
using Catalog.Api.Search;
using Catalog.Domain.Search;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.SavedSearches;

internal static class SavedSearchSchemas
{
    public static void AddTo(Components components)
    {
        var input = SearchSchemas.BodyOf(SearchParameters.Scenes).With(new()
        {
            ["field_set?"] = Text("A saved field set, in place of bbox or intersects."),
            ["field?"] = AnyOf(Whole(), ListOf(Whole())).Means("Only the set's fields with these ids."),
            ["field_name?"] = AnyOf(Text(), ListOf(Text())).Means("Only the set's fields with these names."),
        });
        input.Properties!.Remove("token");
        components.Add("SavedSearchInput", input);
        components.Record<SavedSearchView>().With(new()
        {
            ["search"] = AnyObject("The search as it was sent, with the outline of any fields as intersects."),
        });
        components.Record<NewMatches>().With(new()
        {
            ["type"] = Choice("FeatureCollection"),
            ["features"] = SearchSchemas.Results("Item"),
        });
        components.Record<WebhookRequest>().Needs("url");
    }
}
