using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Ingest;

namespace Catalog.Tests.Items;

public sealed class ItemStreamTests
{
    [Fact]
    public async Task Every_form_encoding_and_chunking_gives_the_same_items()
    {
        var random = new Random(11);
        for (var round = 0; round < 200; round++)
        {
            var items = Enumerable.Range(0, random.Next(1, 6)).Select(index => RandomItem(random, index)).ToList();
            var encoding = random.GetItems(
                [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode], 1)[0];
            var text = Spell(items, form: round % 6);

            var read = await ReadAsync(new Trickle([.. encoding.Preamble, .. encoding.GetBytes(text)], random));

            Assert.Equal(items.Select(item => item.ToJsonString()), read.Select(item => item!.ToJsonString()));
        }
    }

    [Fact]
    public async Task A_line_past_the_limit_is_skipped_and_the_next_is_read()
    {
        var text = $$"""{"id":"a"}{{'\n'}}{"id":"{{new string('x', StacJson.MaxBytes * 2)}}"}{{'\n'}}{"id":"b"}""";

        var read = await ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(text)));

        Assert.Equal(["a", null, "b"], read.Select(item => (string?)item?["id"]));
    }

    private static string Spell(List<JsonObject> items, int form)
    {
        var (compact, indented) = (items.Select(item => item.ToJsonString()), items.Select(item => item.ToString()));
        return form switch
        {
            0 => string.Join('\n', compact),
            1 => $"\r\n{string.Join("\r\n\r\n", compact)}\r\n",
            2 => string.Join('\n', indented),
            3 => $"[{string.Join(',', compact)}]",
            4 => $$"""{"links": [{"features": []}], "features": [{{string.Join(",\n", indented)}}], "type": "x"}""",
            _ => $$$"""{"items": {{{{string.Join(", ", compact.Select((item, index) => $"\"{index}\" : {item}"))}}}}}""",
        };
    }

    private static JsonObject RandomItem(Random random, int index) => new()
    {
        ["id"] = $"{index}",
        ["properties"] = new JsonObject
        {
            ["features"] = random.GetString("{}[]\"\\,\nЖ x", random.Next(20) == 0 ? 90_000 : 40),
        },
    };

    private static Task<List<JsonNode?>> ReadAsync(Stream stream) =>
        new ItemStream(stream)
            .ReadAsync(default)
            .Select(item => item.TooLarge ? null : JsonNode.Parse(item.Json.Span))
            .ToListAsync()
            .AsTask();

    /// <summary>Hands out bytes in pieces of any size, as a network does.</summary>
    private sealed class Trickle(byte[] bytes, Random random) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(buffer.Length, random.Next(1, 2 + (int)(Length / 20)))], cancellationToken);
    }
}
