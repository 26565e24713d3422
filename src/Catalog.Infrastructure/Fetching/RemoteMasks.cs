using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Microsoft.Extensions.Options;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Decides which asset of an Item, if any, a worker will download. It touches neither network nor disk.</summary>
internal sealed class RemoteMasks(IOptions<FetchSettings> options)
{
    public FetchSettings Limits { get; } = options.Value;

    /// <summary>The Item's best mask among those in allowed places.</summary>
    public MaskAsset? Choose(JsonObject item) => MaskAssets.All(item)
        .FirstOrDefault(asset => Uri.TryCreate(asset.Href, UriKind.Absolute, out var address) && Limits.Allow.Allows(address));

    /// <summary>What a worker would fetch and how it would read it, as text that changes when either does.</summary>
    public string? Find(ReadOnlyMemory<byte> item) =>
        !Limits.Allow.IsEmpty && Choose(JsonNode.Parse(item.Span)!.AsObject()) is { } mask ? Describe(mask) : null;

    /// <summary>The same text for each of the Item's masks, wherever it lies.</summary>
    public static IEnumerable<string> All(JsonObject item) => MaskAssets.All(item).Select(Describe);

    private static string Describe(MaskAsset mask) => $"{mask.Href} {mask.Format}{(mask.Band is null ? "" : $" {mask.Band}")}";
}
