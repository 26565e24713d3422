using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.OpenApi;

/// <summary>
/// Describes a record as it is written: every member is there, unless it is left out when null. A record that is read says
/// which members it cannot do without by <see cref="Schemas.Needs"/>.
/// </summary>
internal sealed class RecordSchemas(IOptions<JsonOptions> json) : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema { Properties.Count: > 0 } record)
        {
            return;
        }

        record.Required = new HashSet<string>();
        foreach (var member in json.Value.SerializerOptions.GetTypeInfo(context.Type).Properties)
        {
            var described = member.Name == "links" && member.PropertyType.IsAssignableTo(typeof(IEnumerable<JsonNode>))
                ? Schemas.ListOf(Schemas.Ref("Link"))
                : record.Properties[member.Name];
            if (described is OpenApiSchema inline)
            {
                inline.ReadOnly = false;
                inline.Type &= ~JsonSchemaType.Null;
            }

            if (IsLeftOutWhenNull(member))
            {
                record.With(new() { [$"{member.Name}?"] = described });
            }
            else
            {
                record.With(new() { [member.Name] = member.IsGetNullable ? described.OrNull() : described });
            }
        }
    }

    private static bool IsLeftOutWhenNull(JsonPropertyInfo member) => member.AttributeProvider!
        .GetCustomAttributes(typeof(JsonIgnoreAttribute), inherit: true)
        .Any(attribute => attribute is JsonIgnoreAttribute { Condition: JsonIgnoreCondition.WhenWritingNull });
}
