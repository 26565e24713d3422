using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Search;

internal sealed record IndexRequest(string? Property = null);

/// <param name="Bytes">Its size in the database.</param>
internal sealed record IndexView(string Property, IndexState State, string? Error, long Bytes);

internal sealed record IndexList(IReadOnlyList<IndexView> Indexes);

internal static class IndexesApi
{
    /// <summary>Each slows every write a little.</summary>
    private const int MaxIndexes = 32;

    private const int MaxNameLength = 200;

    public static void MapIndexes(this IEndpointRouteBuilder app)
    {
        var indexes = app.MapGroup("/indexes").WithTags("Indexes").Requires(KeyScope.Admin);
        indexes.MapGet("", ListAsync).WithName("listIndexes").WithSummary("The properties that have been given an index");
        indexes.MapPost("", AddAsync)
            .WithName("addIndex")
            .WithSummary("Have a worker index a property, for equality, ranges and sorting, while the service runs")
            .WithJsonExample("""{"property": "grid:code"}""")
            .WithSchemas(components => components.Record<IndexRequest>().Needs("property"));
        indexes.MapGet("/{property}", GetAsync)
            .WithName("getIndex")
            .WithSummary("Whether a property's index is building, ready or failed");
        indexes.MapDelete("/{property}", DropAsync).WithName("dropIndex").WithSummary("Have a worker drop a property's index");
    }

    private static async Task<Ok<IndexList>> ListAsync(CatalogDb db, CancellationToken cancellation)
    {
        List<IndexView> views = [];
        foreach (var index in await db.Set<PropertyIndex>().OrderBy(index => index.Property).ToListAsync(cancellation))
        {
            views.Add(await ViewAsync(index, db, cancellation));
        }

        return TypedResults.Ok(new IndexList(views));
    }

    private static async Task<Results<Accepted<IndexView>, Ok<IndexView>>> AddAsync(
        IndexRequest request, CatalogDb db, Links links, CancellationToken cancellation)
    {
        var name = Check(request.Property);
        if (SceneSql.HasColumn(name))
        {
            return TypedResults.Ok(BuiltIn(name));
        }

        if (await db.Set<PropertyIndex>().CountAsync(index => index.Property != name, cancellation) >= MaxIndexes)
        {
            throw new ConflictException("property", $"At most {MaxIndexes} properties can have an index. Drop one first.");
        }

        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO property_indexes AS i (property, state) VALUES ({name}, {nameof(IndexState.Building)})
            ON CONFLICT (property) DO UPDATE SET state = excluded.state, error = NULL WHERE i.state <> {nameof(IndexState.Ready)}
            """,
            cancellation);
        return TypedResults.Accepted(links.To("indexes", name), (await GetAsync(name, db, cancellation)).Value);
    }

    private static async Task<Ok<IndexView>> GetAsync(string property, CatalogDb db, CancellationToken cancellation)
    {
        var name = Check(property);
        if (SceneSql.HasColumn(name))
        {
            return TypedResults.Ok(BuiltIn(name));
        }

        var index = await db.Set<PropertyIndex>().FindAsync([name], cancellation) ?? throw NotFound(name);
        return TypedResults.Ok(await ViewAsync(index, db, cancellation));
    }

    private static async Task<NoContent> DropAsync(string property, CatalogDb db, CancellationToken cancellation)
    {
        var name = Check(property);
        if (SceneSql.HasColumn(name))
        {
            throw new InputException("property", $"The index of {name} is built in, and cannot be dropped.");
        }

        var count = await db.Set<PropertyIndex>().Where(index => index.Property == name)
            .ExecuteUpdateAsync(update => update.SetProperty(index => index.State, IndexState.Dropping), cancellation);
        return count > 0 ? TypedResults.NoContent() : throw NotFound(name);
    }

    /// <returns>The name as a filter means it.</returns>
    private static string Check(string? text)
    {
        if (text?.Trim() is not { Length: > 0 and <= MaxNameLength } trimmed)
        {
            throw new InputException("property", $"property is a name such as grid:code, of at most {MaxNameLength} characters.");
        }

        var property = new Property(trimmed);
        Queryables.Scenes.Check(property, "property");
        var name = property.Name;

        // The index's own URL must lead back to this very name.
        if (name is "." or ".." || name.Contains('/') || new Property(name.Trim()).Name != name)
        {
            throw new InputException(
                "property", $"{Quoting.Quote(trimmed)} cannot have an index. Name a property such as grid:code, with no slash.");
        }

        if (name.StartsWith(AoiValues.Prefix, StringComparison.Ordinal))
        {
            throw new InputException("property", $"{name} is measured for each search, so there is nothing to index.");
        }

        return SceneSql.HasColumn(name) || SceneSql.CanIndex(name)
            ? name
            : throw new InputException("property", $"{name} holds lists or shapes. An index is for numbers, texts and times.");
    }

    private static IndexView BuiltIn(string name) => new(name, IndexState.Ready, Error: null, Bytes: 0);

    private static async Task<IndexView> ViewAsync(PropertyIndex index, CatalogDb db, CancellationToken cancellation)
    {
        // From the planner's figures, since asking for the true size would wait for a build.
        var bytes = db.Database.SqlQuery<long>(
            $"""
            SELECT coalesce(sum(relpages), 0) * current_setting('block_size')::bigint AS "Value"
            FROM pg_class WHERE starts_with(relname, {index.Prefix})
            """);
        return new IndexView(index.Property, index.State, index.Error, await bytes.SingleAsync(cancellation));
    }

    private static NotFoundException NotFound(string name) => new("property", $"{Quoting.Quote(name)} has no index.");
}
