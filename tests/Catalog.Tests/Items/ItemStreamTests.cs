using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Ingest;
using CsCheck;

namespace Catalog.Tests.Items;

public sealed class ItemStreamTests
{
    private const int Forms = 8;

    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];

    [Fact]
    public Task Any_mix_of_forms_in_any_encoding_and_chunking_gives_all_its_items() => ForEachSeedAsync(async random =>
    {
        var (text, items) = Mix(random);
        var encoding = Encodings[random.Next(Encodings.Length)];

        var read = await ReadAsync(new Trickle([.. encoding.Preamble, .. encoding.GetBytes(text)], random));

        Assert.Equal(items.Select(item => item.ToJsonString()), read.Select(item => item?.ToJsonString()));
    });

    [Fact]
    public Task Stray_text_between_or_after_values_is_reported_and_hides_nothing() => ForEachSeedAsync(async random =>
    {
        var (before, after) = (Mix(random), Mix(random));
        string[] strays = ["oops", "]", "}", "7", "\"a\": 1", "{\"id\": \"cut", "{\"id\":", "{\"a\": [", "/* open", "<html>"];
        var text = $"{before.Text}\n{strays[random.Next(strays.Length)]}\n{after.Text}".Replace("/* note */", "");

        var read = await ReadAsync(new Trickle(Encoding.UTF8.GetBytes(text), random));

        string?[] expected = [.. before.Items.Select(Id), null, .. after.Items.Select(Id)];
        Assert.Equal(expected, read.Select(Id));
    });

    [Fact]
    public Task Text_that_is_cut_inside_a_value_never_passes_for_whole() => ForEachSeedAsync(async random =>
    {
        var text = Spell([RandomItem(random), RandomItem(random)], form: random.Next(3, Forms)).Trim();
        var cut = Encoding.UTF8.GetBytes(text[..random.Next(1, text.Length)]);

        Assert.Contains(null, await ReadAsync(new Trickle(cut, random)));
    });

    [Theory]
    [InlineData("""[{"id":"a"}] oops""", "a -")]
    [InlineData("""{"features": [{"id":"a"}], "count": 5 {"id":"b"}}""", "a - -")]
    [InlineData("""{"features": [{"id":"a"}] {"id":"b"}}""", "a b")]
    [InlineData("""{"features": [{"id":"a", "n": NaN}, {"id":"b"}]}""", "- b")]
    [InlineData("""{"id":"a", "properties": {}}, "geometry": null}""", "-")]
    [InlineData("""{"id":"a", "items": [], "geometry": null}""", "a")]
    [InlineData("""{"id":"a"} {"id":"b"}""", "a b")]
    public async Task Nothing_but_a_collections_own_members_is_passed_over(string text, string ids)
    {
        var read = await ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(text)));

        Assert.Equal(ids, string.Join(' ', read.Select(item => Id(item) ?? "-")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\n  ")]
    public async Task An_item_past_the_limit_is_refused_and_the_next_is_read(string indent)
    {
        var large = $$"""{{{indent}}"id":"{{new string('x', StacJson.MaxBytes * 3)}}",{{indent}}"n":1}""";

        var read = await ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes($"{{\"id\":\"a\"}}\n{large}\n{{\"id\":\"b\"}}")));

        Assert.Equal(["a", null, "b"], read.Select(Id));
    }

    [Fact]
    public async Task A_collection_is_streamed_however_large_and_wherever_its_type_stands()
    {
        var item = $$"""{"id":"{{new string('x', 1 << 20)}}"}""";
        var text = $$"""{"properties": {}, "features": [{{string.Join(',', Enumerable.Repeat(item, 40))}}], "type": "x"}""";

        Assert.Equal(40, (await ReadAsync(new MemoryStream(Encoding.UTF8.GetBytes(text)))).Count(item => item is not null));
    }

    [Fact]
    public async Task Lines_are_counted_however_they_end()
    {
        var text = new Trickle("{}\r\n\r\n{}\r{}\n[\n{}]"u8.ToArray(), new Random(1));

        Assert.Equal([1, 3, 4, 6], await new ItemStream(text).ReadAsync(default).Select(item => item.Line).ToListAsync());
    }

    [Fact]
    public async Task Broken_UTF_16_is_reported() => Assert.Contains(
        null, await ReadAsync(new MemoryStream([.. Encoding.Unicode.GetBytes("{\"id\":\"a\"}\n"), 0x00, 0xDC, 0x20, 0x00])));

    private static async Task ForEachSeedAsync(Func<Random, Task> check)
    {
        var generator = new PCG(stream: 1, seed: 11);
        for (var round = 0; round < 300; round++)
        {
            await check(new Random(Gen.Int.Generate(generator, null, out _)));
        }
    }

    private static string? Id(JsonNode? item) => item.StringAt("id");

    private static (string Text, List<JsonObject> Items) Mix(Random random)
    {
        string[] separators = ["", " ", "\n", "\r\n", "\r", ",\n", "\n\u001e", "\n\uFEFF"];
        var (text, all) = (new StringBuilder(), new List<JsonObject>());
        for (var parts = random.Next(1, 5); parts > 0; parts--)
        {
            var items = Enumerable.Range(0, random.Next(1, 4)).Select(_ => RandomItem(random)).ToList();
            text.Append(Spell(items, random.Next(Forms))).Append(separators[random.Next(separators.Length)]);
            all.AddRange(items);
        }

        return (text.ToString(), all);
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
            5 => $$"""{"type": "FeatureCollection", "features": [{{string.Join(",\n", compact)}}], "links": ["]"], "n": 1}""",
            6 => $$"""{"properties": {}, "features": [/* note */ {{string.Join(',', compact)}},], "type": "FeatureCollection"}""",
            _ => $$$"""{"items": {{{{string.Join(", ", compact.Select((item, index) => $"\"{index}\" : {item}"))}}}}}""",
        };
    }

    /// <summary>Some have a member named as a list of Items is, before anything shows that they are Items.</summary>
    private static JsonObject RandomItem(Random random) => new()
    {
        [random.GetItems(["features", "items", "other"], 1)[0]] = new JsonArray(new JsonObject { ["id"] = "inner" }),
        ["id"] = $"{random.Next()}",
        ["properties"] = new JsonObject
        {
            ["features"] = random.GetString("{}[]\"\\,\n/Ж x", random.Next(60) == 0 ? 90_000 : 40),
        },
    };

    /// <summary>Null stands for anything that is refused.</summary>
    private static async Task<List<JsonNode?>> ReadAsync(Stream stream)
    {
        List<JsonNode?> read = [];
        try
        {
            await foreach (var item in new ItemStream(stream).ReadAsync(default))
            {
                read.Add(Parse(item));
            }
        }
        catch (InputException)
        {
            read.Add(null);
        }

        return read;
    }

    private static JsonObject? Parse(RawItem item)
    {
        try
        {
            item.CheckSize();
            return StacJson.ParseObject(item.Json, "item");
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Hands out bytes in pieces of any size, as a network does.</summary>
    private sealed class Trickle(byte[] bytes, Random random) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(buffer.Length, random.Next(1, 2 + (int)(Length / 20)))], cancellationToken);
    }
}
