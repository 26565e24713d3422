using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources;

/// <summary>One copy of a mask, and the source in whose places it lies; null for those of <c>CATALOG_FETCH_ALLOW</c>.</summary>
internal sealed record MaskCopy(Uri Address, Source? Source);

/// <summary>The asset that a worker will download, and its copies in allowed places.</summary>
internal sealed record RemoteMask(MaskAsset Asset, IReadOnlyList<MaskCopy> Copies);

/// <summary>Decides which asset of an Item, if any, a worker will download. It touches neither network nor disk.</summary>
/// <param name="sources">Of those that share a place, the first is used.</param>
internal sealed class RemoteMasks(AllowList allowed, IReadOnlyList<Source> sources)
{
    public static RemoteMasks None { get; } = new(AllowList.Nothing, []);

    public bool AllowsNothing => allowed.IsEmpty && sources.Count == 0;

    /// <summary>The asset that a source names, or else the Item's best mask among those in allowed places.</summary>
    public RemoteMask? Choose(JsonObject item)
    {
        var named = sources.Where(source => source.MaskAsset is not null).SelectMany(source =>
            MaskAssets.Named(item, source.MaskAsset!).Where(asset => CopiesAt(asset.Href).FirstOrDefault()?.Source == source));
        if (named.Concat(MaskAssets.All(item)).FirstOrDefault(asset => CopiesAt(asset.Href).Any()) is not { } best)
        {
            return null;
        }

        List<MaskCopy> copies = [.. MaskAssets.Named(item, best.Key).SelectMany(asset => CopiesAt(asset.Href))];
        var source = copies[0].Source;
        var isDescribed = source is not null && (source.MaskAsset ?? best.Key) == best.Key;
        return new RemoteMask(best with { Format = best.Format ?? (isDescribed ? source!.MaskFormat : null) }, copies);
    }

    public bool HasMaskIn(ReadOnlyMemory<byte> item) =>
        !AllowsNothing && Choose(JsonNode.Parse(item.Span)!.AsObject()) is not null;

    /// <summary>Changes with what a worker would fetch and how it would read it. Null when there is nothing to fetch.</summary>
    /// <param name="promised">The scene's present fingerprint, if it has one.</param>
    public string? Fingerprint(JsonObject item, string? promised)
    {
        var mask = AllowsNothing ? null : Choose(item);
        if (mask is null)
        {
            // Another process may allow more places than this one, or a source has been deleted. What was promised stays due
            // while the Item links to it, so that a worker that may not fetch it has to say so.
            var isStillLinked = promised is not null && Links(item).Any(link => promised.Split('+')[0] == Hashes.Of(link));
            return isStillLinked ? promised : null;
        }

        var plain = Hashes.Of(Describe(mask.Asset));
        if (mask.Copies[0].Source is null || promised == plain)
        {
            return plain;
        }

        // A provider may reprocess a scene in place, under the same address.
        var edition = item["assets"]![mask.Asset.Key].StringAt("file:checksum") ?? item["properties"].StringAt("updated");
        return $"{Hashes.Of(mask.Asset.Href)}+{Hashes.Of(Describe(mask.Asset), edition)}";
    }

    private static string Describe(MaskAsset mask) => $"{mask.Href} {mask.Format}{(mask.Band is null ? "" : $" {mask.Band}")}";

    /// <summary>Every text that the first part of a fingerprint of this Item could be made from.</summary>
    private static IEnumerable<string> Links(JsonObject item) => item["assets"]!.AsObject()
        .SelectMany(asset => MaskAssets.Named(item, asset.Key))
        .SelectMany(asset => new[] { Describe(asset), asset.Href });

    private IEnumerable<MaskCopy> CopiesAt(string href)
    {
        if (!Uri.TryCreate(href, UriKind.Absolute, out var address))
        {
            yield break;
        }

        if (sources.FirstOrDefault(source => source.Places.Allows(address)) is { } owner)
        {
            yield return new MaskCopy(address, owner);
        }

        if (allowed.Allows(address))
        {
            yield return new MaskCopy(address, null);
        }
    }
}
