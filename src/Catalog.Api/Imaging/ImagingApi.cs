using Catalog.Infrastructure;

namespace Catalog.Api.Imaging;

internal static class ImagingApi
{
    public static IServiceCollection AddImaging(this IServiceCollection services, Settings settings) => services;

    public static void MapImaging(this IEndpointRouteBuilder app)
    {
    }
}
