using System.Text.Json.Nodes;
using Catalog.Domain.Providers;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Decides which asset of an Item, if any, a worker will download. It touches neither network nor disk.</summary>
internal sealed class RemoteMasks(Settings settings)
{
    public FetchSettings Limits { get; } = FetchSettings.From(settings);

    /// <summary>The Item's best mask among those in allowed places.</summary>
    public MaskAsset? Choose(JsonObject item) => MaskAssets.All(item)
        .FirstOrDefault(asset => Uri.TryCreate(asset.Href, UriKind.Absolute, out var address) && Limits.Allow.Allows(address));

    /// <summary>What a worker would fetch and how it would read it, as text that changes when either does.</summary>
    public string? Find(ReadOnlyMemory<byte> item) =>
        !Limits.Allow.IsEmpty && Choose(JsonNode.Parse(item.Span)!.AsObject()) is { } mask ? $"{mask.Href} {mask.Format}" : null;
}
