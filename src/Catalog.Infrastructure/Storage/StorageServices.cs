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
        services.AddSingleton<DatabaseIdentity>().AddSingleton<FileRecords>().AddSingleton(new DataFolder(settings));
        if (S3Settings.From(settings) is { } bucket)
        {
            return services.AddSingleton<FileStore>(provider => new S3Store(bucket, provider.GetRequiredService<FileRecords>()));
        }

        CreateFolder(new DataFolder(settings).Files);
        return services.AddSingleton<FolderStore>()
            .AddSingleton<FileStore>(provider => provider.GetRequiredService<FolderStore>())
            .AddHostedService(provider => provider.GetRequiredService<FolderStore>());
    }

    private static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(
                Settings.Data, $"{path} cannot be created. Set {Settings.Data} to a writable folder.", error);
        }
    }
}
