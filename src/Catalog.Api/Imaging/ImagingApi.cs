namespace Catalog.Api.Imaging;

internal static class ImagingApi
{
    public static IServiceCollection AddImaging(this IServiceCollection services) => services
        .AddScoped<ImagePairForm>();

    public static void MapImaging(this IEndpointRouteBuilder app)
    {
        var imaging = app.MapGroup("").WithTags("Imaging");
        imaging.MapGroup("/collections/{collectionId}/settings/imaging").MapImagingSettings();
        imaging.MapImageJobs();
    }
}
