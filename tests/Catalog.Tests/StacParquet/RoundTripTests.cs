using System.Text.Json.Nodes;
using Catalog.Cli.StacParquet;
using Catalog.Cli.StacParquet.Writing;
using Catalog.Domain;
using Catalog.Testing;
using static Catalog.Tests.StacParquet.ParquetItems;

namespace Catalog.Tests.StacParquet;

public sealed class RoundTripTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    private string Output => _folder.File("items.parquet");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public Task Any_Items_come_back_as_they_were(int seed) => AssertRoundTripAsync(new RandomItems(seed).Make(), groupRows: 10);

    [Fact]
    public async Task Reading_can_start_within_any_row_group()
    {
        await WriteAsync(Output, Enumerable.Range(0, 7).Select(n => Item($$"""{"n": [{{n}}, {{n}}]}""")), groupRows: 3);

        Assert.Equal([4, 5, 6], (await ReadAsync(Output, skip: 4)).Select(item => (int)item["properties"]!["n"]![0]!));
    }

    [Fact]
    public async Task Only_values_that_no_column_shows_count_as_hidden()
    {
        var exact = await AssertRoundTripAsync(
        [
            Item("""{"gsd": 10, "row": 1, "note": null, "none": {}, "created": "2024-05-01T10:00:00.000000001Z"}"""),
            Item("""{"gsd": 0.6, "row": 2, "id": "mine", "ragged": [1, 2, [3]]}"""),
            Item("""{"row": "three"}"""),
        ]);

        Assert.Equal(["properties.id", "properties.ragged[]", "properties.row"], exact.HiddenByPath.Keys);
        Assert.Equal(3, exact.Hidden);
    }

    [Fact]
    public async Task Keys_that_never_repeat_do_not_each_get_a_column()
    {
        var items = Enumerable.Range(0, ColumnBudget.Size).Select(_ => Item("{}")).ToList();
        foreach (var (n, item) in items.Index())
        {
            item["assets"] = JsonNode.Parse($$$"""{"common": {"href": "a"}, "own {{{n}}}": {"href": "b"}}""");
        }

        Assert.Equal(items.Count, (await AssertRoundTripAsync(items)).Hidden);
    }

    [Fact]
    public async Task Nesting_beyond_the_deepest_column_is_kept()
    {
        var deep = $"{new string('[', 60)}1{new string(']', 60)}";

        Assert.Equal(1, (await AssertRoundTripAsync([Item($$"""{"deep": {{deep}}}""")])).Hidden);
    }

    [Theory]
    [InlineData("[179.0,0.0,179.5,1.0]", "bbox")]
    [InlineData("[179.0,0.0,5.0,179.5,1.0,6.0]", "bbox")]
    [InlineData("[179.0,0.0,-179.0,1.0]", "geometry_bbox")]
    [InlineData("[0.0,0.0,1.0,1.0]", "geometry_bbox")]
    public async Task Readers_are_told_to_filter_by_a_box_that_misses_nothing(string bbox, string column)
    {
        var item = Item("{}");
        item["geometry"] = JsonNode.Parse("""{"type": "Point", "coordinates": [179.25, 0.5]}""");
        item["bbox"] = JsonNode.Parse(bbox);

        await AssertRoundTripAsync([item]);

        Assert.Equal(column, (string?)Metadata(Output, "geo")["columns"]!["geometry"]!["covering"]!["bbox"]!["xmin"]![0]);
    }

    [Fact]
    public async Task Damage_to_the_pages_is_a_plain_error_and_no_crash()
    {
        await WriteAsync(Output, new RandomItems(1).Make().Take(3));
        var whole = await File.ReadAllBytesAsync(Output);
        var footerStart = whole.Length - 8 - BitConverter.ToInt32(whole.AsSpan()[^8..]);
        var random = new Random(1);
        var refused = 0;
        for (var i = 0; i < 60; i++)
        {
            var damaged = whole.ToArray();
            random.NextBytes(damaged.AsSpan(random.Next(4, footerStart - 4), 4));
            await File.WriteAllBytesAsync(Output, damaged);
            if (await Record.ExceptionAsync(() => ReadAsync(Output)) is { } error)
            {
                Assert.IsType<InputException>(error);
                refused++;
            }
        }

        Assert.InRange(refused, 20, 60);
    }

    /// <summary>The library by itself reads most of these for ever.</summary>
    [Fact(Timeout = 60_000)]
    public async Task A_footer_that_breaks_off_anywhere_is_refused_at_once()
    {
        await WriteAsync(Output, [Item("{}")]);
        var whole = await File.ReadAllBytesAsync(Output, TestContext.Current.CancellationToken);
        var length = BitConverter.ToInt32(whole.AsSpan()[^8..]);
        for (var kept = 0; kept < length; kept += 97)
        {
            byte[] damaged = [.. whole[..^(8 + length - kept)], .. BitConverter.GetBytes(kept), .. "PAR1"u8];
            await File.WriteAllBytesAsync(Output, damaged);

            var error = await Assert.ThrowsAsync<InputException>(() => Task.Run(() => ReadAsync(Output)));

            Assert.EndsWith("is damaged: its footer cannot be read.", error.Message);
        }
    }

    private static JsonNode Item(string properties)
    {
        var item = JsonNode.Parse($$"""{"type": "Feature", "id": "a", "geometry": null, "properties": {{properties}}}""")!;
        item["properties"]!["datetime"] = "2024-05-01T10:00:00Z";
        return item;
    }

    private async Task<ExactValues> AssertRoundTripAsync(List<JsonNode> items, int groupRows = 1000)
    {
        var exact = await WriteAsync(Output, items, groupRows);
        var read = await ReadAsync(Output);

        Assert.Equal(items.Count, read.Count);
        Assert.All(items.Zip(read), pair => AssertSame(pair.First, pair.Second));
        return exact;
    }
}
