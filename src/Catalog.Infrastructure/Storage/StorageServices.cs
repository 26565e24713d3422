using Catalog.Infrastructure.Database;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Infrastructure.Storage;

internal static class StorageServices
{
    /// <summary>
    /// A bucket when one is named, or else the data folder. Either is settled now, so that a mistake stops the start.
    /// </summary>
    public static IServiceCollection AddStorage(this IServiceCollection services, Settings settings)
    {
        services.AddSingleton<DatabaseIdentity>();
        return S3Settings.From(settings) is { } bucket
            ? services.AddStore<S3Store>(bucket)
            : services.AddStore<FolderStore>(Directory.CreateDirectory(new DataFolder(settings).Files));
    }

    private static IServiceCollection AddStore<TStore>(this IServiceCollection services, object place)
        where TStore : FileStore =>
            services.AddSingleton<FileStore>(provider => ActivatorUtilities.CreateInstance<TStore>(provider, place));
}
