using Catalog.Cli.Remote;

namespace Catalog.Cli.Serve;

internal static class DemoLoader
{
    public static Task LoadAsync(ServiceClient service, CancellationToken cancellation) => service.GetAsync("", cancellation);
}
