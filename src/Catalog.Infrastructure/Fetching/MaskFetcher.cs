using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Brings an Item's mask asset to a worker. No other asset is ever downloaded.</summary>
public sealed class MaskFetcher(FetchSettings settings) : IDisposable
{
    private readonly Downloader _downloader = new(settings);

    /// <summary>The Item's best mask among those in allowed places, or null. Touches neither network nor disk.</summary>
    public MaskAsset? Allowed(JsonObject item) => settings.Allow.IsEmpty
        ? null
        : MaskAssets.All(item).FirstOrDefault(asset => AddressOf(asset.Href) is { } address && settings.Allow.Allows(address));

    /// <summary>An <see cref="InputException"/> is final; after an <see cref="IOException"/> a later try may succeed.</summary>
    /// <param name="destination">An empty, seekable stream.</param>
    public Task DownloadAsync(string href, Stream destination, CancellationToken cancellation) => _downloader.CopyAsync(
        AddressOf(href) ?? throw new InputException("href", $"{Quoting.Quote(href)} is not an absolute address."),
        destination,
        settings.MaxMaskBytes,
        jsonBody: null,
        cancellation);

    public void Dispose() => _downloader.Dispose();

    private static Uri? AddressOf(string href) => Uri.TryCreate(href, UriKind.Absolute, out var address) ? address : null;
}
