using System.Net;
using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

public sealed class FilterTests : SearchTest
{
    private static readonly (string Filter, string Matches)[] Cases =
    [
        ("mixed = 5", "a"),
        ("mixed = '5'", "b"),
        ("mixed = true", "c"),
        ("mixed", "c"),
        ("mixed <> 5", ""),
        ("not mixed = 5", ""),
        ("mixed is null", "e"),
        ("mixed in (5, '5', false)", "a b"),
        ("mixed = other", "a b"),
        ("mixed + 1 between 5 and 7", "a"),
        ("gsd / (gsd - 10) > 0", "b"),
        ("gsd div 20 = 1 and gsd % 20 = 10 and gsd ^ 2 = 900", "b"),
        ("eo:cloud_cover * 2 > gsd", "b"),
        ("eo:cloud_cover in (0.1, 7)", "a"),
        ("big = 9007199254740993", "a"),
        ("huge > 1e300", "a"),
        ("nested.band.name = 'red' or \"dotted.name\" = 1", "a b"),
        ("assets.red.href like '%.tif'", "a"),
        ("platform like 'sentinel-2_'", "a"),
        (@"platform like '%\_8'", "b"),
        ("platform < 'a'", "b"),
        ("platform = '''; drop table scenes; --'", ""),
        ("casei(platform) in (casei('LANDSAT_8'), 'none')", "b"),
        ("casei(place) = casei('STRASSE ΟΔΟΣ')", "a"),
        ("accenti(casei(place)) like accenti(casei('BEYONCE%'))", "b"),
        ("a_contains(instruments, ('oli'))", "b"),
        ("a_equals(instruments, ('tirs', 'oli'))", "b"),
        ("a_containedby(instruments, ('msi', 'oli'))", "a"),
        ("a_overlaps(instruments, ('msi', 'tirs'))", "a b"),
        ("not a_overlaps(instruments, ('msi', 'x'))", "b"),
        ("a_contains(mixed, (1.0, true, date('2024-01-01')))", "d"),
        ("a_contains((gsd, 1, id), (10, 'a'))", "a"),
        ("a_equals((1 = 1, casei('A')), (true, 'a'))", "a b c d e"),
        ("datetime = date('2024-06-01')", "a e"),
        ("datetime <= '2024-06-02' and datetime > timestamp('2024-06-01T10:00:00Z')", "b"),
        ("datetime between date('2024-06-02') and date('2024-06-03')", "b c e"),
        ("datetime in ('2024-06-04', date('2024-06-03'))", "c d e"),
        ("t_equals(start_datetime, date('2024-06-02'))", "b"),
        ("t_contains(datetime, interval('2024-06-02', '2024-06-03'))", "e"),
        ("t_after(end_datetime, timestamp('2024-06-20T00:00:00Z'))", "e"),
        ("t_intersects(seen, interval('2024-02-29T00:00:00Z', '..'))", "a b"),
        ("t_before(seen, timestamp('2024-02-28T23:00:00Z'))", "e"),
        ("interval(seen, '..') is null", "d"),
        ("s_within(geometry, bbox(14, 45, 17, 48)) and not s_touches(geometry, point(15 46))", ""),
        ("s_contains(geometry, point(15.5 46.5)) and id < 'c'", "a b"),
        ("s_intersects(site, polygon((0 0, 2 0, 2 2, 0 2, 0 0)))", "a"),
        ("collection is not null and quality:status = 'none' and geometry is not null", "a b c d e"),
    ];

    private static readonly string[] Fragments =
    [
        "(", ")", ",", "'", "\"", "\\", "%", "-", "^", "/", "=", "<>", "0", "-1", "0.5", "1e308", "1e-400",
        "99999999999999999999", "not", "and", "or", "in", "like", "between", "is null", "true", "()", "('a', (1, 2))",
        "'..'", "''", "'\0'", "id", "gsd", "mixed", "datetime", "geometry", "site", "instruments", "eo:cloud_cover",
        "created", "quality:estimated", "aoi:clear_percent", "casei",
        "a_overlaps", "t_meets", "s_equals", "interval", "date('0001-01-01')", "point(180 90)", "bbox(170, 0, -170, 0)",
        "polygon((0 0, 1 1, 1 0, 0 1, 0 0))", "geometrycollection(point(1 1), linestring(0 0, 0 0))", "point empty", "(gsd > 1)",
    ];

    [Fact]
    public async Task Filters_read_each_property_as_the_type_it_is_compared_with()
    {
        await LoadAsync(Items());

        foreach (var (filter, matches) in Cases)
        {
            Assert.Equal((filter, matches), (filter, await MatchesAsync(Filter(filter))));
        }
    }

    [Fact]
    public async Task Arithmetic_that_has_no_result_is_a_400()
    {
        await LoadAsync(Items());

        Assert.Contains("cannot be evaluated", await Client.GetAsync(Url(Filter("gsd ^ 1000 > 1"))).ProblemAsync());
    }

    [Fact]
    public async Task Mutated_text_filters_never_give_a_500()
    {
        await LoadAsync(Items());
        var random = new Random(3);

        await AssertAppliedOrRefusedAsync(() => MutatedText(random));
    }

    [Fact]
    public async Task Random_JSON_filters_never_give_a_500()
    {
        await LoadAsync(Items());
        var random = new Random(4);

        await AssertAppliedOrRefusedAsync(() => RandomOperation(random, depth: 2));
    }

    private async Task AssertAppliedOrRefusedAsync(Func<JsonNode> nextFilter)
    {
        const int Rounds = 1000;
        int applied = 0;
        for (int round = 0; round < Rounds; round++)
        {
            var filter = nextFilter();
            using var response = await PostAsync(new() { ["filter"] = filter });
            Assert.True(
                response.StatusCode is HttpStatusCode.OK or HttpStatusCode.BadRequest,
                $"{response.StatusCode}: {filter.ToJsonString()}");
            applied += response.IsSuccessStatusCode ? 1 : 0;
        }

        // Were nearly all refused, the SQL would go untested.
        Assert.InRange(applied, Rounds / 20, Rounds - 1);
    }

    private static string MutatedText(Random random)
    {
        var words = Cases[random.Next(Cases.Length)].Filter.Replace("(", " ( ").Replace(")", " ) ").Replace(",", " , ")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries).ToList();
        int at = random.Next(words.Count);
        words.RemoveRange(at, Math.Min(random.Next(4), 1));
        words.InsertRange(at, random.GetItems(Fragments, Math.Min(random.Next(6), 1)));
        return string.Join(' ', words);
    }

    private static JsonObject RandomOperation(Random random, int depth)
    {
        string[] operators =
        [
            "and", "or", "not", "=", "<", "<>", "in", "between", "like", "isNull", "casei", "accenti", "+", "/", "^", "div", "%",
            "s_intersects", "s_touches", "s_crosses", "s_equals", "t_equals", "t_during", "a_equals", "a_overlaps", "a_contains",
        ];
        string name = operators[random.Next(operators.Length)];
        int arity = random.Next(20) == 0
            ? random.Next(4)
            : name switch { "not" or "isNull" or "casei" or "accenti" => 1, "between" => 3, _ => 2 };
        return new() { ["op"] = name, ["args"] = RandomValues(random, arity, depth - 1) };
    }

    private static JsonArray RandomValues(Random random, int count, int depth) =>
        [.. Enumerable.Range(0, count).Select(_ => RandomValue(random, depth))];

    private static JsonNode? RandomValue(Random random, int depth)
    {
        string[] properties =
            ["mixed", "other", "seen", "site", "huge", "gsd", "id", "datetime", "created", "geometry", "eo:cloud_cover"];
        string[] literals =
        [
            "0", "-0.5", "1e308", "true", "\"\"", "\"%\"", "\"2024-06-01\"", "null", """{"date":"9999-12-31"}""",
            """{"interval":["..",{"property":"seen"}]}""", """{"bbox":[170,0,-170,10]}""",
            """{"type":"Polygon","coordinates":[]}""",
            """{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[15,46]}]}""",
        ];
        return random.Next(10) switch
        {
            < 2 when depth >= 0 => RandomOperation(random, depth),
            2 when depth >= 0 => RandomValues(random, random.Next(3), depth - 1),
            < 7 => new JsonObject { ["property"] = properties[random.Next(properties.Length)] },
            _ => JsonNode.Parse(literals[random.Next(literals.Length)]),
        };
    }

    private static JsonObject[] Items()
    {
        JsonObject[] items =
        [
            With(TestItems.Make("a", "2024-06-01T10:00:00Z"), """
                {"mixed":5,"other":5.0,"gsd":10,"eo:cloud_cover":0.1,"big":9007199254740993,"huge":1e400,"platform":"sentinel-2a",
                 "place":"Straße Οδος","instruments":["msi"],"nested":{"band":{"name":"red"}},"seen":"2024-02-29",
                 "site":{"type":"Point","coordinates":[1,1]}}
                """),
            With(TestItems.Make("b", "2024-06-02T10:00:00Z"), """
                {"mixed":"5","other":"5","gsd":30,"eo:cloud_cover":50,"big":9007199254740992,"platform":"Landsat_8",
                 "place":"Beyoncé","instruments":["oli","tirs"],
                 "dotted.name":1,"seen":"2024-02-28 22:00:00-03:00","site":"here"}
                """),
            With(TestItems.Make("c", "2024-06-03T10:00:00Z"), """{"mixed":true,"other":"true","seen":"2023-02-29T00:00:00Z"}"""),
            With(TestItems.Make("d", "2024-06-04T10:00:00Z"), """{"mixed":[1,true,"2024-01-01"],"site":{"type":"Point"}}"""),
            With(Span("e", "2024-06-01T00:00:00Z", "2024-06-30T00:00:00Z"), """{"mixed":null,"seen":"2024-02-28t22:00:00"}"""),
        ];
        items[0]["assets"] = JsonNode.Parse("""{"red":{"href":"https://data.example/red.tif"}}""");
        return items;
    }

    private static JsonObject With(JsonObject item, string properties) =>
        JsonNode.Parse(properties)!.AsObject().Aggregate(
            item, (built, member) => built.With(member.Key, member.Value?.DeepClone()));
}
