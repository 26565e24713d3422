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
    public Task<List<SavedSearch>> ListAsync(CancellationToken cancellation) =>
        db.Set<SavedSearch>().AsNoTracking().OrderBy(search => search.Id).ToListAsync(cancellation);

    public async Task<SavedSearch> GetAsync(string id, CancellationToken cancellation) =>
        await Named(id).AsNoTracking().SingleOrDefaultAsync(cancellation) ?? throw Missing(id);

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (await Named(id).ExecuteDeleteAsync(cancellation) == 0)
        {
            throw Missing(id);
        }
    }

    /// <summary>Checks a search as /search would, so that a saved one can always be run.</summary>
    public async Task<(SavedSearch Search, bool IsNew)> SaveAsync(string id, JsonObject body, CancellationToken cancellation)
    {
        Identifiers.Check(id, "name");
        await CopyFieldAsync(body, cancellation);
        var saved = new SavedSearch { Id = id, Body = body.ToJsonString(), Updated = time.GetUtcNow().UtcDateTime };
        var search = SceneSearch.FromJson(SearchParameters.ParseJson(saved.Body, "body"));
        if (search.Token is not null)
        {
            throw new InputException("token", "A saved search starts at its first page, and takes no token.");
        }

        if (search.UsesAoi)
        {
            FieldShape.RefuseTooLarge(search.Area!, "intersects");
        }

        var isNew = await db.Database.SqlQuery<bool>(
            $"""
            INSERT INTO saved_searches (id, body, updated) VALUES ({id}, {saved.Body}, {saved.Updated})
            ON CONFLICT (id) DO UPDATE SET body = excluded.body, updated = excluded.updated
            RETURNING xmax = 0 AS "Value"
            """).ToListAsync(cancellation);
        return (saved, isNew[0]);
    }

    private static NotFoundException Missing(string id) => new("name", $"There is no saved search {Quoting.Quote(id)}.");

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
    private async Task CopyFieldAsync(JsonObject body, CancellationToken cancellation)
    {
        var sets = TakeOneOrMany<string>(body, "field_set", "the name of a field set");
        var ids = TakeOneOrMany<int>(body, "field", "a field's id, or a list of them");
        var names = TakeOneOrMany<string>(body, "field_name", "a field's name, or a list of them");
        if (sets.Length + ids.Length + names.Length == 0)
        {
            return;
        }

        if (sets is not [{ } set] || names.Any(name => name is null) || body["intersects"] is not null
            || body["bbox"] is not null)
        {
            throw new InputException(
                "field_set", "Give one field_set, with field or field_name if need be, in place of intersects or bbox.");
        }

        body["intersects"] = GeoJson.ToNode(await fields.AreaAsync(new FieldChoice(set, ids, names), cancellation));
    }
}
