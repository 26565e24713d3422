using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.OpenApi;

/// <summary>Gives an operation what holds for every route, and its own <see cref="RouteDescriptions"/>.</summary>
internal sealed class RouteNotes : IOperationFilter
{
    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        DescribeCollectionId(operation, context.ApiDescription.RelativePath!);
        foreach (var describe in context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<Action<OpenApiOperation>>())
        {
            describe(operation);
        }

        if (operation.Responses!.TryGetValue("202", out var accepted))
        {
            var location = new OpenApiHeader { Description = "Where to see how the work goes.", Schema = Schemas.Text() };
            ((OpenApiResponse)accepted).Headers = new Dictionary<string, IOpenApiHeader> { ["Location"] = location };
        }

        operation.Responses["default"] = new OpenApiResponse
        {
            Description = "An RFC 9457 problem that names the field and the cause.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new() { Schema = Schemas.Ref("Problem") },
            },
        };
        if (HttpMethods.IsHead(context.ApiDescription.HttpMethod!))
        {
            DescribeHead(operation);
        }
    }

    /// <summary>A handler that serves the whole catalog too does not take the id as a parameter.</summary>
    private static void DescribeCollectionId(OpenApiOperation operation, string path)
    {
        const string Name = "collectionId";
        if (path.Contains($"{{{Name}}}", StringComparison.Ordinal))
        {
            operation.Parameters =
            [
                new OpenApiParameter
                {
                    Name = Name,
                    In = ParameterLocation.Path,
                    Required = true,
                    Schema = Schemas.Text(),
                    Example = "demo",
                },
                .. operation.Parameters?.Where(parameter => parameter.Name != Name) ?? [],
            ];
        }
    }

    /// <summary>A route that takes both GET and HEAD has one name, and an operation's id must be its own.</summary>
    private static void DescribeHead(OpenApiOperation operation)
    {
        operation.OperationId += "Headers";
        foreach (var response in operation.Responses!.Values.OfType<OpenApiResponse>())
        {
            response.Content = null;
        }
    }
}
