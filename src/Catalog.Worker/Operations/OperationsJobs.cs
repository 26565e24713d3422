using Catalog.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Operations;

internal static class OperationsJobs
{
    public static IServiceCollection AddOperations(this IServiceCollection services, Settings settings) => services;
}
