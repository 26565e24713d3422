using Catalog.Infrastructure;

namespace Catalog.Api.Fields;

internal static class FieldsApi
{
    public static IServiceCollection AddFields(this IServiceCollection services, Settings settings) => services;

    public static void MapFields(this IEndpointRouteBuilder app)
    {
    }
}
