using Catalog.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Imaging;

internal static class ImagingJobs
{
    public static IServiceCollection AddImaging(this IServiceCollection services, Settings settings) => services;
}
