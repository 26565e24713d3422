namespace Catalog.Infrastructure.Fetching;

public sealed class RemoteMasks(Settings settings)
{
    /// <summary>The href of the Item's mask asset, when a worker may fetch it.</summary>
    public string? Find(ReadOnlyMemory<byte> item) => item.IsEmpty ? settings.Text("CATALOG_FETCH_ALLOW") : null;
}
