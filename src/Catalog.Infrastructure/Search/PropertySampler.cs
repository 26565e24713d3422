using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// Finds the properties that scenes really have, so that a client can offer them without anyone declaring them.
/// </summary>
internal sealed class PropertySampler(SearchDatabase database)
{
    private const int MostCollections = 200;
    private const int MostProperties = 1000;

    /// <summary>The declared properties, then those found in one collection or, for null, found or indexed anywhere.</summary>
    public async Task<IReadOnlyList<QueryableProperty>> ListAsync(string? collectionId, CancellationToken cancellation)
    {
        var seen = await SampleAsync(collectionId, cancellation);
        var indexed = await IndexedAsync(cancellation);
        var unseen = indexed.Where(_ => collectionId is null)
            .Select(name => new QueryableProperty(name, ValueKind.Any, "Indexed."));
        return
        [
            .. Queryables.Scenes.Declared.Concat(seen).Concat(unseen)
                .DistinctBy(property => property.Name)
                .Select(property => property with { IsIndexed = IsIndexed(property.Name) }),
        ];

        bool IsIndexed(string name) =>
            indexed.Contains(name) || (SceneSql.HasColumn(name) && !name.StartsWith(AoiValues.Prefix, StringComparison.Ordinal));
    }

    /// <summary>
    /// The properties of the newest scenes of one collection, or of each. One of mixed types has no declared kind.
    /// </summary>
    private async Task<List<QueryableProperty>> SampleAsync(string? collectionId, CancellationToken cancellation)
    {
        await using var session = await database.OpenAsync(cancellation);
        string chosen = collectionId is null ? "true" : $"id = {session.Bind(collectionId)}";
        List<QueryableProperty> found = [];
        await session.ReadAsync(
            $"""
            select member.key, string_agg(distinct jsonb_typeof(member.value), ',')
            from (select id from collections where {chosen} order by id limit {MostCollections}) c,
                 lateral (select properties from scenes where collection_id = c.id
                          order by start_time desc limit {(collectionId is null ? 10 : 100)}) s,
                 jsonb_each(s.properties) member
            where jsonb_typeof(member.value) not in ('null', 'object')
            group by 1 order by 1 limit {MostProperties}
            """,
            row => found.Add(new QueryableProperty(row.GetString(0), KindOf(row.GetString(1)), "Found in recent scenes.")));
        return found;
    }

    private async Task<HashSet<string>> IndexedAsync(CancellationToken cancellation)
    {
        await using var session = await database.OpenAsync(cancellation);
        HashSet<string> names = [];
        await session.ReadAsync(
            $"select property from property_indexes where state = '{nameof(IndexState.Ready)}'",
            row => names.Add(row.GetString(0)));
        return names;
    }

    private static ValueKind KindOf(string jsonTypes) => jsonTypes switch
    {
        "string" => ValueKind.Text,
        "number" => ValueKind.Number,
        "boolean" => ValueKind.Boolean,
        "array" => ValueKind.Array,
        _ => ValueKind.Any,
    };
}
