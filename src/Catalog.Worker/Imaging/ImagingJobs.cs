using Catalog.Infrastructure.Imaging;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Infrastructure.Jobs;
using Catalog.Worker.Measuring;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Imaging;

internal static class ImagingJobs
{
    public static IServiceCollection AddImaging(this IServiceCollection services) => services
        .AddScoped<ImagingSettingsStore>()
        .AddScoped<SceneImages>()
        .AddScoped<MeasuringStep, ImageStep>()
        .AddScoped<ImageJobStore>()
        .AddScoped<ImageWork>()
        .AddScoped<Calibration>()
        .AddScoped<IJobHandler<RunImageJob>, ImageJobRunner>()
        .AddHostedService<ImageJobExpiry>();
}
