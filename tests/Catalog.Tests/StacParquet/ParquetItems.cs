using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.StacParquet;
using Catalog.Cli.StacParquet.Reading;
using Catalog.Cli.StacParquet.Writing;

namespace Catalog.Tests.StacParquet;

/// <summary>Items into a file and out of one, with no service.</summary>
internal static class ParquetItems
{
    public static async Task<ExactValues> WriteAsync(string path, IEnumerable<JsonNode> items, int groupRows = 1000)
    {
        var elements = items.Select(item => JsonElement.Parse(item.ToJsonString())).ToList();
        var shape = new ItemShape();
        elements.ForEach(shape.Add);
        var writer = new StacParquetWriter(shape) { MaxGroupRows = groupRows };
        await using var file = File.Create(path);
        await writer.WriteAsync(elements, new JsonObject { ["id"] = "c" }, file, default);
        return writer.Exact;
    }

    public static async Task<List<JsonObject>> ReadAsync(string path, long skip = 0)
    {
        using var reader = new StacParquetReader(path);
        reader.Check();
        return await reader.ReadAsync(skip, default).Select(reader.ItemOf).ToListAsync();
    }

    public static JsonNode Metadata(string path, string key)
    {
        using var rows = ParquetRows.Open(path);
        return JsonNode.Parse(rows.Metadata(key)!)!;
    }

    /// <summary>Numbers are compared as they are spelt, so that 0.0 is not 0. The order of members does not count.</summary>
    public static void AssertSame(JsonNode? expected, JsonNode? actual) =>
        Assert.Equal(Sorted(expected)?.ToJsonString(), Sorted(actual)?.ToJsonString());

    private static JsonNode? Sorted(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(members.OrderBy(member => member.Key, StringComparer.Ordinal)
            .Select(member => KeyValuePair.Create(member.Key, Sorted(member.Value)))),
        JsonArray list => new JsonArray([.. list.Select(Sorted)]),
        _ => node?.DeepClone(),
    };
}
