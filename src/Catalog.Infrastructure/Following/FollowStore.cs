using System.Globalization;
using System.Linq.Expressions;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Harvesting;
using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Following;

/// <summary>Saves sources and follows, and has a follow start anew when something that it depends on changes.</summary>
internal sealed class FollowStore(CatalogDb db, CollectionStore collections, TimeProvider time)
{
    private const int MaxSources = 100;
    private const int MaxFollows = 10_000;

    public static NotFoundException NoSuchSource(string name) => new(
        "source",
        Presets.Named(name) is null
            ? $"There is no source {Quoting.Quote(name)}. Add it with `catalog sources add`; the presets are {Presets.Names}."
            : $"The preset '{name}' is not saved as a source. Save it with `catalog sources add {name}`.");

    public async Task<Source?> FindSourceAsync(string name, CancellationToken cancellation) =>
        await db.Set<Source>().AsNoTracking().SingleOrDefaultAsync(source => source.Name == name, cancellation);

    /// <returns>Whether it is new.</returns>
    public Task<bool> SaveAsync(Source source, CancellationToken cancellation) => CatalogDb.InTransactionAsync(async () =>
    {
        await TakeTurnAsync(cancellation);
        var isNew = await FindSourceAsync(source.Name, cancellation) is null;
        if (isNew && await db.Set<Source>().CountAsync(cancellation) >= MaxSources)
        {
            throw new ConflictException("name", $"A catalog has at most {MaxSources} sources.");
        }

        db.Entry(source).State = isNew ? EntityState.Added : EntityState.Modified;
        await db.SaveChangesAsync(cancellation);
        await RestartAsync(follow => follow.SourceName == source.Name, cancellation);
        return isNew;
    });

    /// <summary>The same source, collections and area again change that follow, and have it read everything anew.</summary>
    /// <returns>Its id.</returns>
    public Task<string> SaveAsync(FollowRequest request, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(() => SaveFollowAsync(request, cancellation));

    /// <summary>Has follows read their whole period at once. A run that is under way stops after its page.</summary>
    public async Task RestartAsync(Expression<Func<Follow, bool>> which, CancellationToken cancellation)
    {
        var follows = db.Set<Follow>().Where(which);
        await follows.ExecuteUpdateAsync(
            update => update
                .SetProperty(follow => follow.Revision, follow => follow.Revision + 1)
                .SetProperty(follow => follow.NextRunAt, time.GetUtcNow().UtcDateTime)
                .SetProperty(follow => follow.Cursor, (string?)null)
                .SetProperty(follow => follow.SearchesDone, 0)
                .SetProperty(follow => follow.WhollyReadAt, (DateTime?)null),
            cancellation);
        await db.Set<FollowedScene>().Where(scene => follows.Any(follow => follow.Id == scene.FollowId))
            .ExecuteDeleteAsync(cancellation);
    }

    private async Task<string> SaveFollowAsync(FollowRequest request, CancellationToken cancellation)
    {
        var (since, until) = request.Check();
        await TakeTurnAsync(cancellation);
        if (request.FieldSet is { } set && !await db.Set<FieldSet>().AnyAsync(saved => saved.Id == set, cancellation))
        {
            throw FieldStore.NoSuchSet(set);
        }

        var source = await SourceOfAsync(request.Source!, request.SourceCollection!, cancellation);
        var collection = request.Collection ?? await UsualCollectionAsync(source.Name, request.SourceCollection!, cancellation);
        await collections.EnsureAsync(Identifiers.Check(collection, "collection"), cancellation);
        var edges = request.Bbox?.Select(edge => edge.ToString(CultureInfo.InvariantCulture)) ?? [];
        var id = Hashes.Of([collection, source.Name, request.SourceCollection, request.FieldSet, .. edges])[..16];
        var follow = await db.Set<Follow>().FindAsync([id], cancellation);
        if (follow is null)
        {
            if (await db.Set<Follow>().CountAsync(cancellation) >= MaxFollows)
            {
                throw new ConflictException("source", $"A catalog has at most {MaxFollows:N0} follows.");
            }

            follow = new Follow
            {
                Id = id,
                CollectionId = collection,
                Url = $"{source.Name}/{request.SourceCollection}",
                SourceName = source.Name,
                SourceCollection = request.SourceCollection!,
                FieldSet = request.FieldSet,
                Bbox = request.Bbox,
            };
            db.Add(follow);
        }

        follow.Since = since;
        follow.Until = until;
        follow.EveryMinutes = request.EveryMinutes;
        await db.SaveChangesAsync(cancellation);
        await RestartAsync(saved => saved.Id == id, cancellation);
        return id;
    }

    /// <summary>Admins change these seldom, so one lock for all of them spares every thought of races.</summary>
    private Task<int> TakeTurnAsync(CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock(hashtextextended('sources', 0))", cancellation);

    private async Task<Source> SourceOfAsync(string name, string collection, CancellationToken cancellation)
    {
        var source = await FindSourceAsync(name, cancellation);
        var preset = Presets.Named(source is null ? name : source.Preset);

        // An admin who has chosen another way in than the preset's knows better than it does.
        var lacksLogin = source is null || (!source.Auth.HasSecrets() && source.Auth.Type == preset?.Login?.AuthType);
        if (lacksLogin && preset?.NeedsLogin(collection) == true)
        {
            throw new InputException("source", $"{name}/{collection} needs a login. {preset.LoginAdvice(name)}");
        }

        if (source is null)
        {
            source = preset is null ? throw NoSuchSource(name) : new SourceRequest(name).ToSource(name);
            await SaveAsync(source, cancellation);
        }

        return source;
    }

    /// <summary>Two providers' Items may share their ids, so each provider's collection gets one of ours to itself.</summary>
    private async Task<string> UsualCollectionAsync(string source, string collection, CancellationToken cancellation)
    {
        var prefixed = $"{source}-{collection}";
        var users = await db.Set<Harvest>()
            .Where(user => user.CollectionId == collection || user.CollectionId == prefixed)
            .Select(user => new { user.CollectionId, SourceName = user is Follow ? ((Follow)user).SourceName : null })
            .ToListAsync(cancellation);
        return users.Find(user => user.SourceName == source)?.CollectionId
            ?? (users.Exists(user => user.CollectionId == collection) ? prefixed : collection);
    }
}
