using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>Computes all the aggregations of a request in one pass over its scenes, so that they agree with each other.</summary>
public sealed class Aggregator(SceneFinder finder)
{
    /// <summary>Past this, an aggregation keeps its fullest buckets and counts the rest as overflow.</summary>
    public const int MostBuckets = 10_000;

    /// <summary>The <c>aggregations</c> of an AggregationCollection.</summary>
    public async Task<JsonArray> RunAsync(AggregateSearch request, CancellationToken cancellation)
    {
        Aggregation[] asked = [.. request.Names.Select(name => Aggregation.All.Single(known => known.Name == name))];
        string[] totals = [.. asked.OfType<SingleValue>().Select(value => value.Sql).Prepend("count(*)")];
        string[][] sets = [.. asked.OfType<Frequency>().Select(frequency => frequency.Keys(request))];
        var groups = await ReadGroupsAsync(request.Search, totals, sets, cancellation);

        object[] overall = groups[sets.Length].Single();
        var results = new JsonArray();
        var (nextTotal, nextSet, nextKey) = (1, 0, totals.Length);
        foreach (var aggregation in asked)
        {
            var result = new JsonObject { ["name"] = aggregation.Name, ["data_type"] = aggregation.DataType };
            if (aggregation is Frequency frequency)
            {
                var keys = nextKey..(nextKey += sets[nextSet].Length);
                var buckets = groups[nextSet++].Select(row => (Key: row[keys], Count: (long)row[0])).Where(row => !row.Key.Contains(DBNull.Value)).ToList();
                result["overflow"] = (long)overall[0] - buckets.Sum(bucket => bucket.Count);
                result["buckets"] = new JsonArray([.. buckets.Select(bucket => Counted(frequency.Bucket(request, bucket.Key), bucket.Count))]);
            }
            else
            {
                result["value"] = overall[nextTotal++] is not DBNull and var value ? JsonSerializer.SerializeToNode(value) : null;
            }

            results.Add(result);
        }

        return results;
    }

    /// <summary>Rows of the totals and then every set's keys, under the index of their set. The whole comes after the last set.</summary>
    private async Task<ILookup<int, object[]>> ReadGroupsAsync(
        SceneSearch search, string[] totals, string[][] sets, CancellationToken cancellation)
    {
        await using var session = await finder.OpenAsync(cancellation);
        var sql = await SceneFinder.CompileAsync(session, search);
        string[] columns = [.. totals, .. sets.SelectMany(keys => keys)];
        string[] names = [.. columns.Select((_, i) => $"c{i}")];
        string whichSet = string.Concat(sets.Select((keys, i) => $"when grouping({keys[0]}) = 0 then {i} "));
        List<object[]> rows = [];
        await session.ReadAsync(
            $"""
            select * from (
                select *, row_number() over (partition by which order by c0 desc) from (
                    select {string.Join(", ", columns)}, case {whichSet} when true then {sets.Length} end
                    from scenes s where {sql.Where(withAoi: false)}
                    group by grouping sets ({string.Concat(sets.Select(keys => $"({string.Join(", ", keys)}), "))}())
                ) groups({string.Join(", ", names)}, which)
            ) ranked
            where row_number <= {MostBuckets} order by {string.Join(", ", names.Skip(totals.Length).Prepend("which"))}
            """,
            row => rows.Add([.. Enumerable.Range(0, row.FieldCount).Select(row.GetValue)]));
        return rows.ToLookup(row => (int)row[columns.Length]);
    }

    private static JsonObject Counted(JsonObject bucket, long count)
    {
        bucket["frequency"] = count;
        return bucket;
    }
}
