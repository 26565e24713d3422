using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Api.Search;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Scenes;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.Landing;

internal sealed record LandingPage(
    string Type, string StacVersion, string Id, string Title, string Description,
    [property: JsonPropertyName("conformsTo")] IEnumerable<string> ConformsTo, JsonObject[] Links);

internal sealed record Conformance([property: JsonPropertyName("conformsTo")] IEnumerable<string> ConformsTo);

internal static class LandingApi
{
    private static readonly string[] ConformanceClasses =
    [
        "https://api.stacspec.org/v1.0.0/core",
        "https://api.stacspec.org/v1.0.0/collections",
        "https://api.stacspec.org/v1.0.0/collections/extensions/transaction",
        "https://api.stacspec.org/v1.0.0/ogcapi-features/extensions/transaction",
        "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/oas30",
        .. SearchApi.ConformanceClasses,
    ];

    public static void MapLanding(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Catalog").WithSchemas(LandingSchemas.AddTo).Requires(KeyScope.Anyone);
        routes.MapGet("/", Landing)
            .WithName("getLandingPage")
            .WithSummary("The STAC landing page; a browser is sent on to the portal")
            .Produces(StatusCodes.Status302Found);
        routes.MapGet("/conformance", Conformance).WithName("getConformance").WithSummary("The standards that this API follows");
        routes.MapGet(SceneDocument.ExtensionPath, ExtensionSchema)
            .WithName("getQualityExtension")
            .WithSummary("The JSON Schema of the quality: properties")
            .Answers("QualityExtension", MediaTypes.JsonSchema);
    }

    private static Results<Ok<LandingPage>, RedirectHttpResult> Landing(HttpContext context, Links links)
    {
        context.Response.Headers.Vary = "Accept";
        if (context.Request.Headers.Accept.ToString().StartsWith(MediaTypes.Html, StringComparison.Ordinal)
            && context.Request.Query["f"] != "json")
        {
            return TypedResults.Redirect(links.To("portal", ""));
        }

        return TypedResults.Ok(new LandingPage(
            "Catalog",
            StacItem.StacVersion,
            Id: "catalog",
            Title: "Catalog",
            "Satellite scenes, searchable by how much cloud they hold and how it is spread.",
            ConformanceClasses.Distinct(),
            [
                Links.Link("self", links.To()),
                Links.Link("root", links.To()),
                Links.Link("conformance", links.To("conformance")),
                Links.Link("data", links.To("collections")),
                SearchLink(links, HttpMethods.Get),
                SearchLink(links, HttpMethods.Post),
                Links.Link(Links.QueryablesRel, links.To("queryables"), MediaTypes.JsonSchema),
                Links.Link(StacLinks.Sortables, links.To("sortables"), MediaTypes.JsonSchema),
                Links.Link("aggregate", links.To("aggregate")),
                Links.Link("aggregations", links.To("aggregations")),
                Links.Link("service-desc", links.To("api"), MediaTypes.OpenApi),
                Links.Link("service-doc", links.To("swagger", "index.html"), MediaTypes.Html),
            ]));
    }

    private static Ok<Conformance> Conformance() => TypedResults.Ok(new Conformance(ConformanceClasses.Distinct()));

    private static JsonHttpResult<JsonObject> ExtensionSchema(Links links) =>
        TypedResults.Json(QualityExtension.Schema(links.Base + SceneDocument.ExtensionPath), contentType: MediaTypes.JsonSchema);

    private static JsonObject SearchLink(Links links, string method)
    {
        var link = Links.Link("search", links.To("search"), MediaTypes.GeoJson);
        link["method"] = method;
        return link;
    }
}
