using Catalog.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Fields;

internal static class FieldsJobs
{
    public static IServiceCollection AddFields(this IServiceCollection services, Settings settings) => services;
}
