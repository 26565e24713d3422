using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Infrastructure.Following;

/// <param name="Step">search or download.</param>
internal sealed record CheckStep(string Step, bool Ok, string Message);

/// <summary>Tries one search and one download as a worker would, but signs in afresh and soon gives up.</summary>
internal sealed class SourceCheck(CatalogDb db, SourceGateways gateways, Downloader downloader, IOptions<FetchSettings> options)
{
    /// <summary>A few, since some Items lack their assets.</summary>
    private const int ItemsAsked = 5;

    private const int Tries = 2;

    /// <param name="collection">By default one that is followed, or else the preset's first.</param>
    public async Task<List<CheckStep>> RunAsync(Source source, string? collection, CancellationToken cancellation)
    {
        collection ??= await db.Set<Follow>().Where(follow => follow.SourceName == source.Name)
            .MinAsync(follow => follow.SourceCollection, cancellation);
        collection ??= Presets.Named(source.Preset)?.Collections[0].Id;
        var search = new SourceSearch(source, collection) { Limit = ItemsAsked };
        var gateway = gateways.Open(source) with { IsInAHurry = true };
        StacPage page = new([], []);
        var found = await TryAsync("search", async () =>
        {
            page = await FindAsync(search, new StacClient(downloader, gateway) { MaxTries = Tries }, cancellation);
            return $"{source.Api} lists Items{(search.Collection is null ? "" : $" of {search.Collection}")}.";
        });
        return found.Ok
            ? [found, await TryAsync("download", () => DownloadAsync(source, page, gateway, cancellation))]
            : [found];
    }

    private static async Task<CheckStep> TryAsync(string step, Func<Task<string>> attempt)
    {
        try
        {
            return new CheckStep(step, true, await attempt());
        }
        catch (Exception error) when (error is InputException or FetchException)
        {
            return new CheckStep(step, false, error.Message);
        }
    }

    private static async Task<StacPage> FindAsync(SourceSearch search, StacClient client, CancellationToken cancellation)
    {
        var first = await search.FirstPageAsync(client, cancellation);
        var page = first.Features is null ? throw first.NotAList() : first.ToPage(search.Source.UrlSecrets);
        if (page.Items.Count == 0)
        {
            if (search.Collection is not null)
            {
                await search.RequireCollectionAsync(client, cancellation);
            }

            throw new InputException("collection", $"{first.Name} answers, but has no Items to try a download with.");
        }

        foreach (var (item, location) in page.Items)
        {
            SourceItems.Adopt(item, location, "check");
        }

        return page;
    }

    private async Task<string> DownloadAsync(Source source, StacPage page, Gateway gateway, CancellationToken cancellation)
    {
        var items = page.Items.Select(found => found.Item).ToList();
        var masks = new RemoteMasks(AllowList.Nothing, [source]);
        var mask = items.Select(masks.Choose).FirstOrDefault(chosen => chosen is not null)
            ?? throw new InputException("allow", source.WhyNoMaskIn(items[0]));
        using var scratch = new ScratchFolder();
        await using var file = File.Create(scratch.File("mask"));
        var fetches = mask.Copies.Select(copy => (
            new FetchRequest(copy.Address, options.Value.MaxMaskBytes) { MaxTries = Tries },
            SourceGateways.ForFile(gateway, copy, page.TokenOrigins)));
        await downloader.CopyMaskAsync(fetches, file, cancellation);
        var read = $"Read the mask {Quoting.Printable(mask.Asset.FileName)}, of {file.Length / 1024.0:N0} kB.";

        // A preset may name an asset that only some of its collections have.
        return source.MaskAsset is { } named && named != mask.Asset.Key && named != Presets.Named(source.Preset)?.MaskAsset
            ? $"{read} It is the asset {Quoting.Quote(mask.Asset.Key)}, since the Item has no {Quoting.Quote(named)} in the "
                + "source's places. Check mask_asset."
            : read;
    }
}
