using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>Computes all the aggregations of a request in one pass over its scenes, so that they agree with each other.</summary>
internal sealed class Aggregator(SearchDatabase database)
{
    /// <summary>Past this, an aggregation keeps its fullest buckets and counts the rest as overflow.</summary>
    private const int MostBuckets = 10_000;

    /// <summary>The <c>aggregations</c> of an AggregationCollection.</summary>
    public async Task<JsonArray> RunAsync(AggregateSearch request, CancellationToken cancellation)
    {
        Aggregation[] asked = [.. request.Names.Select(name => Aggregation.All.Single(known => known.Name == name))];
        var groups = await database.QueryAsync(
            request.Search, (session, sql) => ReadAsync(session, sql, request, asked), cancellation);
        return [.. asked.Select(aggregation => Describe(aggregation, request, groups))];
    }

    private static async Task<List<Group>> ReadAsync(
        SearchSession session, SceneSql sql, AggregateSearch request, Aggregation[] asked)
    {
        var sets = asked.OfType<Frequency>().ToDictionary(frequency => frequency.Name, frequency => frequency.Keys(request));
        string[] columns = [.. sets.Values.SelectMany(keys => keys), .. asked.OfType<SingleValue>().Select(value => value.Sql)];
        string[] names = ["aggregation", "scenes", .. columns.Select((_, i) => $"c{i}")];
        string whichSet = string.Concat(sets.Select(set => $"when grouping({set.Value[0]}) = 0 then '{set.Key}' "));
        string statement = $"""
            select * from (
                select *, row_number() over (partition by aggregation order by scenes desc) from (
                    select case {whichSet} when true then '' end, count(*), {string.Join(", ", columns)}
                    from scenes s where {sql.Where(withAoi: false)}
                    group by grouping sets ({string.Concat(sets.Values.Select(keys => $"({string.Join(", ", keys)}), "))}())
                ) groups({string.Join(", ", names)})
            ) ranked
            where row_number <= {MostBuckets} order by {string.Join(", ", names[2..])}
            """;

        List<Group> groups = [];
        await session.ReadAsync(statement, row => groups.Add(ReadGroup(row, columns)));
        return groups;
    }

    private static Group ReadGroup(NpgsqlDataReader row, string[] columns)
    {
        var values = columns.Select((sql, i) => (Sql: sql, Value: row[i + 2])).Where(column => column.Value is not DBNull);
        return new Group(row.GetString(0), row.GetInt64(1), values.ToDictionary());
    }

    private static JsonObject Describe(Aggregation aggregation, AggregateSearch request, List<Group> groups)
    {
        var whole = groups.Single(group => group.Aggregation == "");
        var result = new JsonObject { ["name"] = aggregation.Name, ["data_type"] = aggregation.DataType };
        if (aggregation is SingleValue single)
        {
            result["value"] = JsonSerializer.SerializeToNode(whole.Values.GetValueOrDefault(single.Sql));
            return result;
        }

        var frequency = (Frequency)aggregation;
        string[] keys = frequency.Keys(request);
        var buckets = new JsonArray();
        long overflow = whole.Scenes;
        foreach (var group in groups.Where(group => group.Aggregation == frequency.Name && keys.All(group.Values.ContainsKey)))
        {
            var bucket = frequency.Bucket(request, [.. keys.Select(key => group.Values[key])]);
            bucket["frequency"] = group.Scenes;
            buckets.Add(bucket);
            overflow -= group.Scenes;
        }

        result["overflow"] = overflow;
        result["buckets"] = buckets;
        return result;
    }

    /// <param name="Aggregation">The frequency that the group is a bucket of, or empty for the group of all scenes.</param>
    /// <param name="Values">The value of each SQL expression that is not null.</param>
    private sealed record Group(string Aggregation, long Scenes, Dictionary<string, object> Values);
}
