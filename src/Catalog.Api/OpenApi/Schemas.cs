using System.Text.Json.Nodes;
using Microsoft.OpenApi;

namespace Catalog.Api.OpenApi;

/// <summary>The words in which we describe JSON that no record stands for.</summary>
internal static class Schemas
{
    public static OpenApiSchema Text(string? description = null) => Of(JsonSchemaType.String, description);

    public static OpenApiSchema Time(string? description = null) => Of(JsonSchemaType.String, description, "date-time");

    public static OpenApiSchema Date(string? description = null) => Of(JsonSchemaType.String, description, "date");

    public static OpenApiSchema Binary(string? description = null) => Of(JsonSchemaType.String, description, "binary");

    public static OpenApiSchema Number(string? description = null) => Of(JsonSchemaType.Number, description);

    public static OpenApiSchema Percent(string? description = null) =>
        new() { Type = JsonSchemaType.Number, Description = description, Minimum = "0", Maximum = "100" };

    public static OpenApiSchema Whole(string? description = null) => Of(JsonSchemaType.Integer, description);

    public static OpenApiSchema Flag(string? description = null) => Of(JsonSchemaType.Boolean, description);

    public static OpenApiSchema Choice(params IEnumerable<string> values) =>
        new() { Type = JsonSchemaType.String, Enum = [.. values.Select(value => (JsonNode)value)] };

    public static OpenApiSchema ListOf(IOpenApiSchema items, string? description = null) =>
        new() { Type = JsonSchemaType.Array, Items = items, Description = description };

    public static OpenApiSchema MapOf(IOpenApiSchema values, string? description = null) =>
        new() { Type = JsonSchemaType.Object, AdditionalProperties = values, Description = description };

    /// <summary>An object whose members are its sender's to choose.</summary>
    public static OpenApiSchema AnyObject(string description) => MapOf(new OpenApiSchema(), description);

    /// <summary>An object with these members and no others. A name that ends in <c>?</c> may be absent.</summary>
    public static OpenApiSchema ObjectOf(Members members) => new OpenApiSchema
    {
        Type = JsonSchemaType.Object,
        Properties = new Dictionary<string, IOpenApiSchema>(),
        Required = new HashSet<string>(),
        AdditionalPropertiesAllowed = false,
    }.With(members);

    public static OpenApiSchema AnyOf(params IEnumerable<IOpenApiSchema> choices) => new() { AnyOf = [.. choices] };

    /// <summary>A schema among the <see cref="Components"/>.</summary>
    public static OpenApiSchemaReference Ref(string name) => new(name);

    /// <summary>Adds members to an object, or describes anew those that it has.</summary>
    public static OpenApiSchema With(this OpenApiSchema schema, Members members)
    {
        foreach (var (spelling, member) in members)
        {
            var name = spelling.TrimEnd('?');
            schema.Properties![name] = member;
            if (name == spelling)
            {
                schema.Required!.Add(name);
            }
            else
            {
                schema.Required!.Remove(name);
            }
        }

        return schema;
    }

    /// <summary>Makes these members required and not null, and all the others optional.</summary>
    public static OpenApiSchema Needs(this OpenApiSchema schema, params string[] names)
    {
        schema.Required = names.ToHashSet();
        foreach (var member in names.Select(name => schema.Properties![name]).OfType<OpenApiSchema>())
        {
            member.Type &= ~JsonSchemaType.Null;
        }

        return schema;
    }

    /// <summary>Lets an object have further members, of any type.</summary>
    public static OpenApiSchema AndOthers(this OpenApiSchema schema)
    {
        schema.AdditionalPropertiesAllowed = true;
        schema.AdditionalProperties = new OpenApiSchema();
        return schema;
    }

    /// <summary>Lets each optional member be null too, which is how many STAC writers leave one out.</summary>
    public static OpenApiSchema AndNulls(this OpenApiSchema schema, params string[] except)
    {
        foreach (var name in schema.Properties!.Keys.Except(schema.Required!).Except(except).ToList())
        {
            schema.Properties[name] = schema.Properties[name].OrNull();
        }

        return schema;
    }

    public static OpenApiSchema Means(this OpenApiSchema schema, string description)
    {
        schema.Description = description;
        return schema;
    }

    /// <summary>
    /// In OpenAPI 3.0, <c>nullable</c> only widens a <c>type</c> beside it. An enum must list null too, and a reference needs
    /// null as an alternative.
    /// </summary>
    public static OpenApiSchema OrNull(this IOpenApiSchema schema)
    {
        if (schema is not OpenApiSchema { Type: not null } typed)
        {
            return AnyOf(schema, new OpenApiSchema { Type = JsonSchemaType.Object | JsonSchemaType.Null, Enum = [null!] });
        }

        var nullable = typed.Copy();
        nullable.Type |= JsonSchemaType.Null;
        if (typed.Enum is { Count: > 0 } values)
        {
            nullable.Enum = [.. values.OfType<JsonNode>(), null!];
        }

        return nullable;
    }

    public static OpenApiSchema Copy(this OpenApiSchema schema) => (OpenApiSchema)schema.CreateShallowCopy();

    private static OpenApiSchema Of(JsonSchemaType type, string? description, string? format = null) =>
        new() { Type = type, Description = description, Format = format };
}

/// <summary>An object's members, by name.</summary>
internal sealed class Members : Dictionary<string, IOpenApiSchema>;
