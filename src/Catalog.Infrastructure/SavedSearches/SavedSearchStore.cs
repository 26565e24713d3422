using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Search;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.SavedSearches;

internal sealed class SavedSearchStore(CatalogDb db, FieldStore fields, TimeProvider time)
{
    public static NotFoundException Missing(string id) => new("name", $"There is no saved search {Quoting.Quote(id)}.");

    public Task<List<SavedSearch>> ListAsync(bool hasKey, CancellationToken cancellation) => db.Set<SavedSearch>()
        .AsNoTracking()
        .Where(search => hasKey || !search.IsPrivate)
        .OrderBy(search => search.Id)
        .ToListAsync(cancellation);

    /// <exception cref="KeyNeededException">The search is private, and the reader has no key.</exception>
    public async Task<SavedSearch> GetAsync(string id, bool hasKey, CancellationToken cancellation)
    {
        var found = await Named(id).AsNoTracking().SingleOrDefaultAsync(cancellation) ?? throw Missing(id);
        return found.IsPrivate && !hasKey ? throw new KeyNeededException($"The saved search {Quoting.Quote(id)}") : found;
    }

    /// <summary>If a set is private, so are the searches that hold outlines from it.</summary>
    public async Task InheritPrivacyAsync(FieldSet set, CancellationToken cancellation)
    {
        if (set.IsPrivate)
        {
            await db.Set<SavedSearch>().Where(search => search.FieldSet == set.Id)
                .ExecuteUpdateAsync(update => update.SetProperty(search => search.IsPrivate, true), cancellation);
        }
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (await Named(id).ExecuteDeleteAsync(cancellation) == 0)
        {
            throw Missing(id);
        }
    }

    /// <param name="isPrivate">Null leaves a replaced search as private as it was, unless it names a private set.</param>
    public Task<(SavedSearch Search, bool IsNew)> SaveAsync(
        string id, JsonObject body, bool? isPrivate, CancellationToken cancellation) => CatalogDb.InTransactionAsync(async () =>
    {
        Identifiers.Check(id, "name");
        var set = await CopyFieldAsync(body, cancellation);
        if (set is { IsPrivate: true })
        {
            if (isPrivate is false)
            {
                throw new InputException(
                    "private", $"The field set {Quoting.Quote(set.Id)} is private, so a search that names it cannot be public.");
            }

            isPrivate = true;
        }

        var text = body.ToJsonString();
        Check(text);
        var isNew = await db.Database.SqlQuery<bool>(
            $"""
            INSERT INTO saved_searches AS earlier (id, body, updated, field_set, is_private)
            VALUES ({id}, {text}, {time.GetUtcNow().UtcDateTime}, {set?.Id}::text, {isPrivate ?? false})
            ON CONFLICT (id) DO UPDATE SET
                body = excluded.body, updated = excluded.updated, field_set = coalesce(excluded.field_set, earlier.field_set),
                is_private = excluded.is_private OR (earlier.is_private AND {isPrivate is null})
            RETURNING xmax = 0 AS "Value"
            """).ToListAsync(cancellation);
        return (await GetAsync(id, hasKey: true, cancellation), isNew[0]);
    });

    /// <summary>Checks a search as /search would, so that a saved one can always be run.</summary>
    private static void Check(string body)
    {
        var search = SceneSearch.FromJson(SearchParameters.ParseJson(body, "body"));
        if (search.Token is not null)
        {
            throw new InputException("token", "A saved search starts at its first page, and takes no token.");
        }

        if (search.UsesAoi)
        {
            FieldShape.RefuseTooLarge(search.Area!, "intersects");
        }
    }

    private static T[] TakeOneOrMany<T>(JsonObject body, string name, string expected)
    {
        body.Remove(name, out var value);
        try
        {
            return value is null ? [] : value is JsonArray ? value.Deserialize<T[]>()! : [value.Deserialize<T>()!];
        }
        catch (JsonException error)
        {
            throw new InputException(name, $"{name} is {expected}.", error);
        }
    }

    private IQueryable<SavedSearch> Named(string id) => db.Set<SavedSearch>().Where(search => search.Id == id);

    /// <summary>
    /// Saved fields become the search's own geometry, so that importing their set anew cannot change what it means.
    /// </summary>
    /// <returns>The set that the search names, if any.</returns>
    private async Task<FieldSet?> CopyFieldAsync(JsonObject body, CancellationToken cancellation)
    {
        var sets = TakeOneOrMany<string>(body, "field_set", "the name of a field set");
        var ids = TakeOneOrMany<int>(body, "field", "a field's id, or a list of them");
        var names = TakeOneOrMany<string>(body, "field_name", "a field's name, or a list of them");
        if (sets.Length + ids.Length + names.Length == 0)
        {
            return null;
        }

        if (sets is not [{ } set] || names.Any(name => name is null) || body["intersects"] is not null
            || body["bbox"] is not null)
        {
            throw new InputException(
                "field_set", "Give one field_set, with field or field_name if need be, in place of intersects or bbox.");
        }

        // Or the set could turn private before this search is there to turn with it.
        await fields.LockAsync(set, cancellation);
        body["intersects"] = GeoJson.ToNode(await fields.AreaAsync(new FieldChoice(set, ids, names, HasKey: true), cancellation));
        return await fields.GetAsync(set, hasKey: true, cancellation);
    }
}
