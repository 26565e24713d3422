using Catalog.Domain.Quality;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>Sums up scenes by collection, in one pass. Another property needs one more line in either table.</summary>
internal static class SummarySql
{
    /// <summary>Each is jsonb: a text, or a list of them.</summary>
    private static readonly (string Name, string Sql)[] Sets =
    [
        ("platform", "properties -> 'platform'"),
        ("constellation", "properties -> 'constellation'"),
        ("instruments", "properties -> 'instruments'"),
        (QualityProperties.Suitability, "to_jsonb(suitability)"),
        (QualityProperties.MaskFormat, $"properties -> '{QualityProperties.MaskFormat}'"),
    ];

    /// <summary>Each is float8. Only numbers lie between two numbers in jsonb's order, and these bounds fit that type.</summary>
    private static readonly (string Name, string Sql)[] Ranges =
    [
        ("gsd", "case when properties -> 'gsd' between '1e-300' and '1e300' then (properties -> 'gsd')::float8 end"),
        ("eo:cloud_cover", "cloud_cover"),
        (QualityProperties.CloudPercent, "cloud_percent"),
        (QualityProperties.CloudConcentration, "cloud_concentration"),
        (QualityProperties.ClearPlotPercent, "clear_plot_percent"),
    ];

    /// <param name="condition">Chooses scenes, all of which are in <paramref name="collections"/>.</param>
    public static async Task<Dictionary<string, SceneSummary>> ReadAsync(
        SearchSession session, IEnumerable<string> collections, string condition)
    {
        // The cursor comes first, so that what is written during the pass is read again next time.
        ulong cursor = 0;
        await session.ReadAsync("select pg_snapshot_xmin(pg_current_snapshot())", row => cursor = row.GetFieldValue<ulong>(0));
        var summaries = collections.ToDictionary(id => id, _ => new SceneSummary(cursor));
        await session.ReadAsync(Statement(condition), row => Add(row, summaries[row.GetString(0)]));
        return summaries;
    }

    /// <summary>
    /// The pass groups the scenes by all their sets at once, which leaves few rows to take apart. An end of a range is a pair of
    /// the value and a scene's key. At a tie the newest scene is the example, since archives drop their oldest.
    /// </summary>
    private static string Statement(string condition) => $"""
        with groups as (
            select collection_id, max(key) key, {Each(Sets, i => $"set{i}")},
                {Each(Ranges, i => $"min(array[range{i}, -key]) filter (where range{i} is not null) low{i}")},
                {Each(Ranges, i => $"max(array[range{i}, key]) filter (where range{i} is not null) high{i}")}
            from (select collection_id, key,
                         {Each(Sets, i => $"{Sets[i].Sql} set{i}")}, {Each(Ranges, i => $"{Ranges[i].Sql} range{i}")}
                  from scenes where {condition} offset 0) chosen
            group by collection_id, {Each(Sets, i => $"set{i}")}),
        members as (
            select collection_id, place, value, max(key) key, row_number() over (partition by collection_id, place) n
            from groups, lateral (values {Each(Sets, i => $"({i}, set{i})")}) sets(place, json),
                 jsonb_path_query(json, 'lax $[*]') value
            where jsonb_typeof(value) = 'string' group by 1, 2, 3)
        select collection_id, place, value #>> array[]::text[], key, null::float8[], null::float8[]
        from members where n <= {SceneSummary.MostValues + 1}
        union all
        select collection_id, place, null, null, min(low), max(high)
        from groups, lateral (values {Each(Ranges, i => $"({i}, low{i}, high{i})")}) ranges(place, low, high)
        where low is not null group by 1, 2
        order by place
        """;

    private static string Each((string, string)[] properties, Func<int, string> sql) =>
        string.Join(", ", Enumerable.Range(0, properties.Length).Select(sql));

    private static void Add(NpgsqlDataReader row, SceneSummary summary)
    {
        int place = row.GetInt32(1);
        if (row.IsDBNull(2))
        {
            double[] low = row.GetFieldValue<double[]>(4);
            double[] high = row.GetFieldValue<double[]>(5);
            summary.Ranges[Ranges[place].Name] = (low[0], high[0]);
            summary.Examples.UnionWith([(long)-low[1], (long)high[1]]);
        }
        else
        {
            summary.Sets.TryAdd(Sets[place].Name, []);
            summary.Sets[Sets[place].Name].Add(row.GetString(2));
            summary.Examples.Add(row.GetInt64(3));
        }
    }
}
