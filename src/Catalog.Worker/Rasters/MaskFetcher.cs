using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Measuring;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Worker.Rasters;

/// <summary>Downloads the mask that a scene's Item links to. No other asset is ever downloaded.</summary>
internal sealed class MaskFetcher(
    RemoteMaskFinder finder, SourceGateways gateways, Downloader downloader, CatalogDb db, IOptions<FetchSettings> options)
{
    public async Task<(MaskAsset Asset, string MediaType)> CopyAsync(Scene scene, FileStream file, CancellationToken cancellation)
    {
        var remoteMasks = await finder.ForAsync(scene.CollectionId, cancellation);
        var (asset, copies) = remoteMasks.Choose(scene.ReadSource()) ?? throw OutOfReach(scene);
        List<(FetchRequest, Gateway)> fetches = [];
        foreach (var copy in copies)
        {
            var gateway = copy.Source is { } source
                ? SourceGateways.ForFile(gateways.For(source), copy, await TokenOriginsAsync(source, cancellation))
                : await PlainGatewayAsync(copy.Address, scene, cancellation);
            fetches.Add((new FetchRequest(copy.Address, options.Value.MaxMaskBytes), gateway));
        }

        return (asset, await downloader.CopyMaskAsync(fetches, file, cancellation));
    }

    private static InputException OutOfReach(Scene scene) => new(
        "mask",
        Step.Fetch.MeasurementOf(scene)?.SourceName is [_, ..] source
            ? $"The source '{source}' has been deleted, or no longer allows the mask's place. "
                + "Mend it, then run `catalog reprocess --failed`."
            : $"The mask is not in a place that the worker's {FetchSettings.AllowSetting} allows. "
                + "Give the workers the API's setting, then run `catalog reprocess --failed`.");

    private async Task<List<string>> TokenOriginsAsync(Source source, CancellationToken cancellation) => source.UrlSecrets.IsEmpty
        ? []
        : await db.Set<Follow>().Where(follow => follow.SourceName == source.Name)
            .SelectMany(follow => follow.TokenOrigins)
            .Distinct()
            .ToListAsync(cancellation);

    /// <summary>Gives a link back the token that a harvest took out of it.</summary>
    private async Task<Gateway> PlainGatewayAsync(Uri address, Scene scene, CancellationToken cancellation)
    {
        var origin = UrlSecrets.OriginOf(address);
        var url = await db.Set<Harvest>()
            .Where(harvest => !(harvest is Follow))
            .Where(harvest => harvest.CollectionId == scene.CollectionId && harvest.TokenOrigins.Contains(origin))
            .OrderByDescending(harvest => harvest.StartedAt)
            .Select(harvest => harvest.Url)
            .FirstOrDefaultAsync(cancellation);
        return Gateway.Of(options.Value) with { Secrets = url is null ? UrlSecrets.None : UrlSecrets.LikelyOf(new Uri(url)) };
    }
}
