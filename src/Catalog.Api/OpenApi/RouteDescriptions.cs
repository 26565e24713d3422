using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Microsoft.OpenApi;

namespace Catalog.Api.OpenApi;

/// <summary>What a route says of itself where its handler's signature cannot: what it reads and writes by itself.</summary>
internal static class RouteDescriptions
{
    public static TBuilder Describe<TBuilder>(this TBuilder route, Action<OpenApiOperation> describe)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(describe);

    /// <summary>Adds the named schemas of these routes to the document, once.</summary>
    public static TBuilder WithSchemas<TBuilder>(this TBuilder routes, Action<Components> add)
        where TBuilder : IEndpointConventionBuilder => routes.WithMetadata(add);

    /// <summary>Gives the record that a handler binds an example, which works as it stands.</summary>
    public static RouteHandlerBuilder WithJsonExample(this RouteHandlerBuilder route, string example) =>
        route.Describe(operation => SetJsonBody(operation, operation.RequestBody!.Content![MediaTypes.Json].Schema!, example));

    public static RouteHandlerBuilder TakesJson(this RouteHandlerBuilder route, string schema, string example) =>
        route.Describe(operation => SetJsonBody(operation, Schemas.Ref(schema), example));

    /// <summary>Adds a media type in which the body may come.</summary>
    public static RouteHandlerBuilder TakesBody(this RouteHandlerBuilder route, string mediaType, IOpenApiSchema schema) =>
        route.Describe(operation =>
        {
            operation.RequestBody ??= Body([]);
            operation.RequestBody.Content![mediaType] = new() { Schema = schema };
        });

    /// <summary>Lists the values of a parameter that the handler takes as text.</summary>
    public static RouteHandlerBuilder TakesChoice(
        this RouteHandlerBuilder route, string name, IEnumerable<string> values, bool required = false) =>
        route.Describe(operation =>
        {
            var parameter = (OpenApiParameter)operation.Parameters!.Single(parameter => parameter.Name == name);
            parameter.Schema = Schemas.Choice(values);
            parameter.Required = required;
        });

    public static RouteHandlerBuilder TakesHeader(this RouteHandlerBuilder route, string name, string description) =>
        route.Describe(operation =>
        {
            operation.Parameters ??= [];
            operation.Parameters.Add(new OpenApiParameter
            {
                Name = name,
                In = ParameterLocation.Header,
                Description = description,
                Schema = Schemas.Text(),
            });
        });

    /// <summary>For a route that checks <see cref="ETags.Mismatch"/>.</summary>
    public static RouteHandlerBuilder TakesIfMatch(this RouteHandlerBuilder route) =>
        route.TakesHeader("If-Match", "The ETag that you read. If it has changed since, the answer is 412.");

    public static RouteHandlerBuilder Answers(
        this RouteHandlerBuilder route, string schema, string mediaType = MediaTypes.Json,
        int status = StatusCodes.Status200OK) =>
        route.Answers(Schemas.Ref(schema), mediaType, status);

    /// <summary>Adds an outcome, or one more media type of it, or describes anew the body that it has.</summary>
    public static RouteHandlerBuilder Answers(
        this RouteHandlerBuilder route, IOpenApiSchema schema, string mediaType, int status = StatusCodes.Status200OK) =>
        route.Produces(status).Describe(operation =>
        {
            var response = (OpenApiResponse)operation.Responses![$"{status}"];
            response.Content ??= new Dictionary<string, OpenApiMediaType>();
            response.Content[mediaType] = new() { Schema = schema };
        });

    public static RouteHandlerBuilder AnswersWithCsv(this RouteHandlerBuilder route) =>
        route.Answers(Schemas.Text("The same as a table, for `f=csv` or `Accept: text/csv`."), "text/csv");

    /// <summary>For a route that serves a stored file, whole or in part.</summary>
    public static RouteHandlerBuilder AnswersWithFile(this RouteHandlerBuilder route) => route
        .TakesHeader("Range", "A part of the file, such as `bytes=0-1023`.")
        .Answers(Schemas.Binary(), "*/*")
        .Answers(Schemas.Binary(), "*/*", StatusCodes.Status206PartialContent);

    public static RouteHandlerBuilder AnswersNotModified(this RouteHandlerBuilder route) => route
        .TakesHeader("If-None-Match", "The ETag of your copy. If that is current, the answer is 304.")
        .Produces(StatusCodes.Status304NotModified);

    public static OpenApiRequestBody Body(Dictionary<string, OpenApiMediaType> content) =>
        new() { Required = true, Content = content };

    private static void SetJsonBody(OpenApiOperation operation, IOpenApiSchema schema, string example) =>
        operation.RequestBody = Body(new() { [MediaTypes.Json] = new() { Schema = schema, Example = JsonNode.Parse(example) } });
}
