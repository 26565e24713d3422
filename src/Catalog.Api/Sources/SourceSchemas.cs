using Catalog.Api.OpenApi;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Sources;
using Catalog.Infrastructure.Sources.SignIns;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Sources;

internal static class SourceSchemas
{
    public static void AddTo(Components components)
    {
        var types = Choice(SignInType.All.Select(type => type.Name));
        var auth = components.Record<SourceAuth>().Needs().With(new() { ["type?"] = types.OrNull() });
        components.Record<SourceRequest>().Needs();
        components.Record<SourceView>().With(new() { ["auth"] = Shown(auth).With(new() { ["type"] = types }) });
        components.Record<PresetLogin>().With(new() { ["auth_type"] = types });
        components.Record<FollowRequest>().Needs("source", "source_collection", "since").Means("With either field_set or bbox.");
    }

    /// <summary>A sign-in is served without its secrets, and without the members that it does not have.</summary>
    private static OpenApiSchema Shown(OpenApiSchema auth)
    {
        var members = new Members();
        foreach (var (name, schema) in auth.Properties!.ExceptBy(SourceAuth.SecretMembers, member => member.Key))
        {
            members[$"{name}?"] = new OpenApiSchema { Type = schema.Type & ~JsonSchemaType.Null };
        }

        return ObjectOf(members);
    }
}
