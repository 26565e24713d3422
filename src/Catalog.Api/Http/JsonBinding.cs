using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Extensions.Options;

namespace Catalog.Api.Http;

/// <summary>
/// Lets a handler take its JSON body as a parameter. ASP.NET Core alone would insist on a content type and on UTF-8, and would
/// explain a mistake by its own types. So we read and check the body first, and hand it on in the form that it binds.
/// </summary>
internal static class JsonBinding
{
    public static RouteGroupBuilder BindsJsonAsSent(this RouteGroupBuilder routes)
    {
        ((IEndpointConventionBuilder)routes).Finally(endpoint =>
        {
            var accepts = endpoint.Metadata.OfType<IAcceptsMetadata>().LastOrDefault();
            if (accepts is { RequestType: { } type, ContentTypes: [MediaTypes.Json] })
            {
                endpoint.Metadata.Remove(accepts);
                endpoint.Metadata.Add(new AcceptsMetadata([MediaTypes.Json, "*/*"], type));
                var handler = endpoint.RequestDelegate!;
                endpoint.RequestDelegate = context => HandleAsync(context, type, handler);
            }
        });
        return routes;
    }

    /// <summary>What a value of a type is, in a client's words.</summary>
    public static string Wanted(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } choice =>
            $"one of {string.Join(", ", Enum.GetNames(choice).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName))}",
        var plain => Type.GetTypeCode(plain) switch
        {
            TypeCode.Boolean => "true or false",
            TypeCode.String => "text in quotes",
            TypeCode.Int32 => "a whole number of at most nine digits",
            TypeCode.Int64 => "a whole number",
            TypeCode.Double => "a number",
            _ when plain == typeof(string[]) => "a list of texts",
            _ when plain == typeof(double[]) => "a list of numbers",
            _ => "in the form that /swagger shows",
        },
    };

    private static async Task HandleAsync(HttpContext context, Type type, RequestDelegate handler)
    {
        var body = await context.Request.ReadObjectAsync(context.RequestAborted);
        Check(body, type, context.RequestServices.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions);
        context.Request.Body = new MemoryStream(StacJson.ToUtf8(body));
        context.Request.ContentType = MediaTypes.Json;
        await handler(context);
    }

    private static void Check(JsonObject body, Type type, JsonSerializerOptions options, string owner = "The body")
    {
        var members = options.GetTypeInfo(type).Properties;
        foreach (var (name, value) in body)
        {
            var member = members.FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (member is null)
            {
                var known = string.Join(", ", members.Select(member => member.Name));
                throw new InputException(name, $"{Quoting.Quote(name)} is unknown. {owner} may have {known}.");
            }

            if (value is JsonObject inner && options.GetTypeInfo(member.PropertyType).Kind == JsonTypeInfoKind.Object)
            {
                Check(inner, member.PropertyType, options, member.Name);
            }

            if (value is null && !member.IsSetNullable)
            {
                throw new InputException(member.Name, $"{member.Name} must be {Wanted(member.PropertyType)}.");
            }

            try
            {
                value.Deserialize(member.PropertyType, options);
            }
            catch (JsonException error)
            {
                throw new InputException(member.Name, $"{member.Name} must be {Wanted(member.PropertyType)}.", error);
            }
        }
    }
}
