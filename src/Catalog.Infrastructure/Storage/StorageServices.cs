using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Infrastructure.Storage;

internal static class StorageServices
{
    public static IServiceCollection AddStorage(this IServiceCollection services, Settings settings) =>
        services.AddSingleton<FileStore>(new FolderStore(new DataFolder(settings).Files));
}
