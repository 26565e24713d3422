using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Fields;

/// <summary>Some fields of a set: those with one of the ids or names, or all when there is neither.</summary>
/// <param name="HasKey">Whether the reader may see a private set.</param>
internal sealed record FieldChoice(string Set, int[] Ids, string[] Names, bool HasKey = false);

internal sealed class FieldStore(CatalogDb db, TimeProvider time)
{
    public static NotFoundException NoSuchSet(string id) => new("set", $"There is no field set {Quoting.Quote(id)}.");

    public Task<List<FieldSet>> ListAsync(bool hasKey, CancellationToken cancellation) =>
        Visible(hasKey).OrderBy(set => set.Id).ToListAsync(cancellation);

    /// <exception cref="KeyNeededException">The set is private, and the reader has no key.</exception>
    public async Task<FieldSet> GetAsync(string id, bool hasKey, CancellationToken cancellation)
    {
        var found = await db.Set<FieldSet>().AsNoTracking().SingleOrDefaultAsync(set => set.Id == id, cancellation)
            ?? throw NoSuchSet(id);
        return found.IsPrivate && !hasKey ? throw new KeyNeededException($"The field set {Quoting.Quote(id)}") : found;
    }

    /// <summary>Keeps others from saving the set, or changing its privacy, until the transaction ends.</summary>
    public Task LockAsync(string id, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock(hashtext('field_sets'), hashtext({id}))", cancellation);

    public Task<FieldSet> SetPrivacyAsync(string id, bool isPrivate, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(async () =>
        {
            await LockAsync(id, cancellation);
            await db.Set<FieldSet>().Where(set => set.Id == id)
                .ExecuteUpdateAsync(update => update.SetProperty(set => set.IsPrivate, isPrivate), cancellation);
            return await GetAsync(id, hasKey: true, cancellation);
        });

    /// <summary>Saves a whole set or nothing.</summary>
    /// <param name="isPrivate">Null leaves a replaced set as private as it was, and makes a new one public.</param>
    /// <returns>The set, and whether it is new.</returns>
    public Task<(FieldSet Set, bool IsNew)> SaveAsync(
        string id, IReadOnlyList<Boundary> fields, bool replace, bool? isPrivate, CancellationToken cancellation)
    {
        var all = GeoJson.Factory.CreateGeometryCollection([.. fields.Select(field => field.Geometry)]);
        var set = new FieldSet
        {
            Id = Identifiers.Check(id, "set"),
            Imported = DateTimeOffset.FromUnixTimeSeconds(time.GetUtcNow().ToUnixTimeSeconds()).UtcDateTime,
            FieldCount = fields.Count,
            Hectares = Math.Round(FieldShape.Hectares(all), 4),
            Bbox = Footprints.Bbox(all),
        };
        db.Add(set);
        db.AddRange(fields.Select(field => new SavedField
        {
            SetId = id,
            Id = field.Id,
            Name = field.Name,
            Attributes = field.Attributes,
            Geometry = field.Geometry,
        }));

        return CatalogDb.InTransactionAsync(async () =>
        {
            await LockAsync(id, cancellation);
            var old = db.Set<FieldSet>().Where(other => other.Id == id);
            if (!replace && await old.AnyAsync(cancellation))
            {
                throw new ConflictException(
                    "set", $"The field set {Quoting.Quote(id)} exists. Replace it with PUT, or with --replace.");
            }

            set.IsPrivate = isPrivate ?? await old.AnyAsync(other => other.IsPrivate, cancellation);
            var isNew = await old.ExecuteDeleteAsync(cancellation) == 0;
            await db.SaveChangesAsync(cancellation);
            return (set, isNew);
        });
    }

    /// <summary>The chosen fields as one area.</summary>
    public async Task<Geometry> AreaAsync(FieldChoice choice, CancellationToken cancellation) =>
        Footprints.Union((await ReadAsync(choice, cancellation)).Select(field => field.Geometry));

    /// <summary>The ids, in order, of the chosen fields whose name holds some text.</summary>
    public async Task<List<int>> FindAsync(FieldChoice choice, string text, CancellationToken cancellation)
    {
        var fields = await Chosen(choice).Select(field => new Label(field.Id, field.Name)).ToListAsync(cancellation);
        await RequireAsync(choice, fields, cancellation);
        return fields.FindAll(field => field.Name.Contains(text, StringComparison.OrdinalIgnoreCase))
            .ConvertAll(field => field.Id);
    }

    /// <exception cref="NotFoundException">The set, or any field that was asked for, does not exist.</exception>
    public async Task<List<SavedField>> ReadAsync(FieldChoice choice, CancellationToken cancellation)
    {
        var fields = await Chosen(choice).ToListAsync(cancellation);
        await RequireAsync(choice, fields.ConvertAll(field => new Label(field.Id, field.Name)), cancellation);
        return fields;
    }

    private IQueryable<FieldSet> Visible(bool hasKey) => db.Set<FieldSet>().AsNoTracking().Where(set => hasKey || !set.IsPrivate);

    /// <summary>Privacy is tested by the statement that reads the fields, so a set cannot change between the two.</summary>
    private IOrderedQueryable<SavedField> Chosen(FieldChoice choice)
    {
        var (setId, ids, names, hasKey) = choice;
        var sets = Visible(hasKey);
        var all = db.Set<SavedField>().AsNoTracking().Where(field => field.SetId == setId && sets.Any(set => set.Id == setId));
        var some = all.Where(field => ids.Contains(field.Id) || names.Contains(field.Name));
        return (ids.Length + names.Length == 0 ? all : some).OrderBy(field => field.Id);
    }

    private async Task RequireAsync(FieldChoice choice, List<Label> found, CancellationToken cancellation)
    {
        if (found.Count == 0)
        {
            // Refuses a set that is missing or private, before anything is said of its fields.
            await GetAsync(choice.Set, choice.HasKey, cancellation);
        }

        var missing = choice.Ids.Except(found.Select(field => field.Id)).Select(id => ("field", $"{id}"))
            .Concat(choice.Names.Except(found.Select(field => field.Name)).Select(name => ("field_name", Quoting.Quote(name))));
        if (missing.FirstOrDefault() is ({ } parameter, var which))
        {
            throw new NotFoundException(parameter, $"The field set {Quoting.Quote(choice.Set)} has no field {which}.");
        }
    }

    private sealed record Label(int Id, string Name);
}
