using Catalog.Api.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Access;

internal static class KeySchemas
{
    public static void AddTo(Components components)
    {
        // The scope Anyone belongs to routes. No key has it.
        components.Record<KeyScope>().Enum = Choice("read", "write", "admin").Enum;
        components.Record<KeyView>().With(new() { ["scope"] = Ref(nameof(KeyScope)) });
        components.Record<KeyRequest>().With(new() { ["scope"] = Ref(nameof(KeyScope)) }).Needs("name", "scope");
    }
}
