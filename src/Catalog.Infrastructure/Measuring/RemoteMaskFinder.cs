using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;

namespace Catalog.Infrastructure.Measuring;

/// <summary>Reads the sources anew each time, so that every process knows of one as soon as it is saved.</summary>
internal sealed class RemoteMaskFinder(CatalogDb db, IOptions<FetchSettings> options)
{
    /// <summary>Of sources that share a place, one followed into the collection comes first, then one with a login.</summary>
    public async Task<RemoteMasks> ForAsync(string collectionId, CancellationToken cancellation)
    {
        var follows = db.Set<Follow>().Where(follow => follow.CollectionId == collectionId);
        var rows = await db.Set<Source>().AsNoTracking()
            .OrderBy(source => source.Name)
            .Select(source => new { Source = source, IsFollowed = follows.Any(follow => follow.SourceName == source.Name) })
            .ToListAsync(cancellation);
        var ranked = rows.OrderByDescending(row => row.IsFollowed).ThenByDescending(row => row.Source.Auth.HasSecrets());
        return new RemoteMasks(options.Value.Allow, [.. ranked.Select(row => row.Source)]);
    }
}
