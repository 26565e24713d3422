using Catalog.Api.OpenApi;

namespace Catalog.Api.Imaging;

internal static class ImagingApi
{
    public static IServiceCollection AddImaging(this IServiceCollection services) => services
        .AddScoped<ImagePairForm>();

    public static void MapImaging(this IEndpointRouteBuilder app)
    {
        var imaging = app.MapGroup("")
            .WithTags("Imaging")
            .WithSchemas(ImagingSettingsSchemas.AddTo)
            .WithSchemas(ImageJobSchemas.AddTo);
        imaging.MapGroup("/collections/{collectionId}/settings/imaging").MapImagingSettings();
        imaging.MapImageJobs();
    }
}
