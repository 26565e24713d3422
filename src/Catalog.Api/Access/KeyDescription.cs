using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.Access;

/// <summary>Marks, in the OpenAPI document, the routes that always need a key.</summary>
internal sealed class KeyDescription : IOperationFilter
{
    private const string Scheme = "key";

    public static void AddTo(SwaggerGenOptions swagger)
    {
        swagger.AddSecurityDefinition(Scheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        swagger.OperationFilter<KeyDescription>();
    }

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        var route = context.ApiDescription;
        if (RouteScopes.Required(route.ActionDescriptor.EndpointMetadata, route.HttpMethod!) > KeyScope.Read)
        {
            operation.Security = [new() { [new(Scheme, context.Document)] = [] }];
        }
    }
}
