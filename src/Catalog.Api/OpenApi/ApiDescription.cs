using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.Swagger;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.OpenApi;

/// <summary>The OpenAPI document at <c>/api</c>, and Swagger UI at <c>/swagger</c>.</summary>
internal static class ApiDescription
{
    public static IServiceCollection AddApiDescription(this IServiceCollection services) => services
        .AddEndpointsApiExplorer()
        .AddSwaggerGen(swagger =>
        {
            swagger.SwaggerDoc("v1", new()
            {
                Title = "Catalog",
                Version = "1.0",
                Description = "A STAC API that measures cloud percent P and cloud concentration K, and searches by them.",
            });
            swagger.SupportNonNullableReferenceTypes();

            // These say nothing by themselves, so each use is described by its route or among the components.
            swagger.MapType<JsonObject>(() => new OpenApiSchema { Type = JsonSchemaType.Object });
            swagger.MapType<JsonNode>(() => new OpenApiSchema { Type = JsonSchemaType.Object });

            swagger.MapType<byte[]>(() => Schemas.Binary());
            swagger.SchemaFilter<RecordSchemas>();
            swagger.OperationFilter<RouteNotes>();
            swagger.DocumentFilter<NamedSchemas>();
        });

    public static void MapApiDescription(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").ExcludeFromDescription();
        routes.MapGet("/api", DocumentAsync);
        routes.MapSwagger();
        routes.MapSwaggerUI("swagger", ui =>
        {
            ui.SwaggerEndpoint("v1/swagger.json", "Catalog");
            ui.EnableTryItOutByDefault();
        });
    }

    private static async Task<FileContentHttpResult> DocumentAsync(IAsyncSwaggerProvider swagger, Links links)
    {
        var document = await swagger.GetSwaggerAsync("v1", links.Base);
        using var json = new MemoryStream();
        await document.SerializeAsJsonAsync(json, OpenApiSpecVersion.OpenApi3_0);
        return TypedResults.Bytes(json.ToArray(), MediaTypes.OpenApi);
    }

    private static OpenApiSchema Problem() => Schemas.ObjectOf(new()
    {
        ["type?"] = Schemas.Text(),
        ["title"] = Schemas.Text(),
        ["status"] = Schemas.Whole(),
        ["detail"] = Schemas.Text("The cause, and what to do about it."),
        ["code"] = Schemas.Text("The title without spaces, as STAC has it."),
        ["description"] = Schemas.Text("The detail, as STAC has it."),
        ["field?"] = Schemas.Text("The parameter, member, part or header at fault."),
    });

    private sealed class NamedSchemas : IDocumentFilter
    {
        public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
        {
            var components = new Components(context);
            components.Add("Problem", Problem());
            GeoJsonSchemas.AddTo(components);
            AssetSchemas.AddTo(components);
            ItemSchemas.AddTo(components);
            CollectionSchemas.AddTo(components);
            var metadata = context.ApiDescriptions.SelectMany(route => route.ActionDescriptor.EndpointMetadata);
            foreach (var add in metadata.OfType<Action<Components>>().Distinct())
            {
                add(components);
            }
        }
    }
}
