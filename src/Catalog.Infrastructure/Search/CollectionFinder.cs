using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Search;

/// <param name="Summaries">Those that we compute, by the collection's id. None if the search does not return them.</param>
/// <param name="Next">As for a <see cref="ScenePage"/>.</param>
internal sealed record CollectionPage(
    IReadOnlyList<Collection> Collections, IReadOnlyDictionary<string, JsonObject> Summaries, string? Next, long Matched);

/// <summary>Runs searches for collections. There are few of them, so it needs no index.</summary>
internal sealed class CollectionFinder(SearchDatabase database, CatalogDb db, CollectionSummaries summaries)
{
    private const string Texts = """
        concat_ws(chr(10), c.id, c.doc ->> 'title', c.doc ->> 'description',
            (select string_agg(word #>> '{}', chr(10)) from jsonb_path_query(c.doc, 'lax $.keywords[*]') word)) collate "C"
        """;

    private static readonly SearchTable Table = new(
        Queryables.Collections,
        new Dictionary<string, string>
        {
            ["id"] = "c.id",
            ["geometry"] = "c.area",
            ["start_datetime"] = "c.start_time",
            ["end_datetime"] = "c.end_time",
        },
        _ => "c.doc");

    public async Task<CollectionPage> PageAsync(CollectionSearch search, CancellationToken cancellation)
    {
        Dictionary<string, JsonObject>? computed = null;
        if (search.UsesSummaries)
        {
            var all = await db.Collections.Select(collection => collection.Id).ToArrayAsync(cancellation);
            computed = await summaries.OfAllAsync(all, cancellation);
        }

        var (ids, next, matched) = await FindAsync(search, computed, cancellation);
        var found = await db.Collections.AsNoTracking().Where(row => ids.Contains(row.Id)).ToListAsync(cancellation);
        computed ??= search.ReturnsSummaries ? await summaries.OfAsync(ids, cancellation) : [];
        return new CollectionPage([.. ids.Join(found, id => id, row => row.Id, (_, row) => row)], computed, next, matched);
    }

    /// <summary>Each collection with the extent that is served: that of its scenes, or else the one it declares.</summary>
    /// <param name="document">The collection as jsonb.</param>
    private static string Rows(string document) => $$"""
        (select id, doc,
                ST_MakeValid(case when w <= e then ST_MakeEnvelope(w, s, e, n, 4326)
                    else ST_Collect(ST_MakeEnvelope(w, s, 180, n, 4326), ST_MakeEnvelope(-180, s, e, n, 4326)) end) area,
                coalesce(start_time, (span ->> 0)::timestamptz, '-infinity') start_time,
                coalesce(end_time, (span ->> 1)::timestamptz, 'infinity') end_time
         from collections,
              lateral (select {{document}} doc offset 0) parsed,
              lateral (select doc #> '{extent,spatial,bbox,0}' box, doc #> '{extent,temporal,interval,0}' span) declared,
              lateral (select coalesce(west, (box ->> 0)::float8) w, coalesce(south, (box ->> 1)::float8) s,
                              coalesce(east, (box ->> (jsonb_array_length(box) / 2))::float8) e,
                              coalesce(north, (box ->> (jsonb_array_length(box) / 2 + 1))::float8) n) edges) c
        """;

    /// <summary>The stored collection, with the computed summaries under those of its owner.</summary>
    private static string WithSummaries(string computed) =>
        $"jsonb_set(document::jsonb, '{{summaries}}', coalesce({computed}::jsonb -> id, '{{}}') "
        + "|| coalesce(nullif(document::jsonb -> 'summaries', 'null'), '{}'))";

    private async Task<(List<string> Ids, string? Next, long Matched)> FindAsync(
        CollectionSearch search, Dictionary<string, JsonObject>? computed, CancellationToken cancellation)
    {
        await using var session = await database.OpenAsync(cancellation);
        var values = new ValueSql(Table, session);
        SortTerm[] terms =
        [
            .. search.Sort.SelectMany(key => SortTerm.Of(key, Table.Queryables.KindOf(key.Property), values)),
            new("c.id", SortType.Text, Descending: false, Nullable: false),
        ];

        string rows = Rows(
            computed is null ? "document::jsonb" : WithSummaries(session.Bind(JsonSerializer.Serialize(computed))));
        string matches = $"from {rows} where {string.Join(" and ", Conditions(search, session).DefaultIfEmpty("true"))}";
        var (ids, next) = await new Keyset(terms, search.Token, session)
            .PageAsync("c.id", matches, search.Limit, row => row.GetString(0), hasRoom: _ => true);
        return (ids, next, await session.CountAsync(matches));
    }

    private static IEnumerable<string> Conditions(CollectionSearch search, SearchSession session)
    {
        var filter = new FilterSql(Table, session);
        foreach (string condition in filter.IdsAndArea(search))
        {
            yield return condition;
        }

        if (search.Period.From is { } from)
        {
            yield return $"c.end_time >= {session.Bind(from)}";
        }

        if (search.Period.To is { } to)
        {
            yield return $"c.start_time <= {session.Bind(to)}";
        }

        if (search.Filter is not null)
        {
            yield return filter.Condition(search.Filter);
        }

        if (search.Phrases.Count > 0)
        {
            yield return $"exists(select from unnest({session.Bind(search.Phrases.ToArray())}) phrase "
                + $"where strpos({ValueSql.FoldCase($"({Texts})")}, {ValueSql.FoldCase("phrase")}) > 0)";
        }
    }
}
