using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Catalog.Infrastructure;

internal static class ValidatedOptions
{
    /// <summary>
    /// Makes a feature's settings available as <see cref="IOptions{T}"/>. They are read before the host starts, so a
    /// <see cref="SettingException"/> from <paramref name="read"/> stops the start rather than the first request or job.
    /// </summary>
    public static IServiceCollection AddValidatedOptions<T>(this IServiceCollection services, Func<Settings, T> read)
        where T : class
    {
        services.AddOptions<T>().ValidateOnStart();
        return services.AddSingleton<IOptionsFactory<T>>(
            provider => new Factory<T>(provider.GetRequiredService<Settings>(), read));
    }

    /// <summary>Reads every option now. Starting the host would too, but a command may never start it.</summary>
    public static void ValidateOptions(this IServiceProvider services) =>
        services.GetRequiredService<IStartupValidator>().Validate();

    /// <summary>The default factory needs settable properties, and a binder's errors do not say what is wanted.</summary>
    private sealed class Factory<T>(Settings settings, Func<Settings, T> read) : IOptionsFactory<T>
        where T : class
    {
        public T Create(string name) => read(settings);
    }
}
