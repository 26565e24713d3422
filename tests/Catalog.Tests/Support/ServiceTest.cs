using Catalog.Testing;

namespace Catalog.Tests.Support;

/// <summary>A test against the shared service, with a new collection and a scratch folder of its own.</summary>
public abstract class ServiceTest : IAsyncLifetime
{
    private protected TempFolder Folder { get; } = new();

    private protected TestCatalog Service { get; private set; } = null!;

    protected HttpClient Client => Service.Client;

    protected string Collection { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        Service = await TestCatalog.SharedAsync();
        Collection = await Client.NewCollectionAsync();
    }

    public ValueTask DisposeAsync()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
        return default;
    }
}
