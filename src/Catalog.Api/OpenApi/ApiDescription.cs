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
            swagger.MapType<JsonObject>(AnyObject);
            swagger.MapType<JsonNode>(AnyObject);
            swagger.MapType<NetTopologySuite.Geometries.Geometry>(AnyObject);
            swagger.OperationFilter<RouteNotes>();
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

    /// <summary>
    /// Says what a handler's signature cannot: the parameters and bodies that it reads by itself, and examples.
    /// </summary>
    public static TBuilder Describe<TBuilder>(this TBuilder route, Action<OpenApiOperation> describe)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(describe);

    /// <summary>Describes a JSON body by an example that works as it stands.</summary>
    public static TBuilder WithJsonExample<TBuilder>(this TBuilder route, string example, string mediaType = MediaTypes.Json)
        where TBuilder : IEndpointConventionBuilder => route.Describe(operation =>
        {
            var schema = operation.RequestBody?.Content?.Values.FirstOrDefault()?.Schema ?? AnyObject();
            operation.RequestBody = Body(mediaType, new() { Schema = schema, Example = JsonNode.Parse(example) });
        });

    public static OpenApiRequestBody Body(string mediaType, OpenApiMediaType content) =>
        new() { Required = true, Content = new Dictionary<string, OpenApiMediaType> { [mediaType] = content } };

    private static OpenApiSchema AnyObject() => new() { Type = JsonSchemaType.Object };

    private static async Task<FileContentHttpResult> DocumentAsync(IAsyncSwaggerProvider swagger, Links links)
    {
        var document = await swagger.GetSwaggerAsync("v1", links.Base);
        using var json = new MemoryStream();
        await document.SerializeAsJsonAsync(json, OpenApiSpecVersion.OpenApi3_0);
        return TypedResults.Bytes(json.ToArray(), MediaTypes.OpenApi);
    }

    private sealed class RouteNotes : IOperationFilter
    {
        public void Apply(OpenApiOperation operation, OperationFilterContext context)
        {
            var metadata = context.ApiDescription.ActionDescriptor.EndpointMetadata;
            foreach (var parameter in operation.Parameters?.OfType<OpenApiParameter>().Where(p => p.Name == "collectionId") ?? [])
            {
                parameter.Example = "demo";
            }

            operation.Responses ??= [];
            operation.Responses["default"] =
                new OpenApiResponse { Description = "An RFC 9457 problem that names the field and the cause." };
            foreach (var describe in metadata.OfType<Action<OpenApiOperation>>())
            {
                describe(operation);
            }
        }
    }
}
