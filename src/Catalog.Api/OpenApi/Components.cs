using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.OpenApi;

/// <summary>The document's named schemas, to which each feature adds what its records cannot say.</summary>
internal sealed class Components(DocumentFilterContext context)
{
    public void Add(string name, OpenApiSchema schema) => context.SchemaRepository.Schemas.Add(name, schema);

    /// <summary>The schema that is made from a record, to be amended.</summary>
    public OpenApiSchema Record<T>()
    {
        context.SchemaGenerator.GenerateSchema(typeof(T), context.SchemaRepository);
        return (OpenApiSchema)context.SchemaRepository.Schemas[typeof(T).Name];
    }
}
