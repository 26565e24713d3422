using System.Text.Json;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;
using Catalog.Testing;

namespace Catalog.Domain.Tests.Search;

public sealed class Cql2Tests
{
    [Fact]
    public void Every_OGC_example_parses_and_its_text_and_JSON_agree()
    {
        string examples = SharedData.PathOf("stac/cql2/ogc/schema/examples");
        string[] texts = Directory.GetFiles(Path.Combine(examples, "text"));

        Assert.Equal(120, texts.Length);
        Assert.All(texts, text =>
        {
            string twin = Path.Combine(examples, "json", Path.GetFileNameWithoutExtension(text).Split("-alt")[0] + ".json");
            var fromJson = Cql2Json.Parse(JsonElement.Parse(File.ReadAllText(twin)));
            Assert.Equal(fromJson.ToString(), Cql2Text.Parse(File.ReadAllText(text)).ToString());
        });
    }

    [Theory]
    [InlineData("a OR b AND NOT c", "or(a, and(b, not(c)))")]
    [InlineData("(a or b) and c", "and(or(a, b), c)")]
    [InlineData("a - b - c * d ^ 2 > -1.5e3", ">(-(-(a, b), *(c, ^(d, 2))), -1500)")]
    [InlineData("(a + 1) * 2 between 1 and 2 and b", "and(between(*(+(a, 1), 2), 1, 2), b)")]
    [InlineData("a not in (1) or b is not null", "or(not(in(a, [1])), not(isnull(b)))")]
    [InlineData("notes = order or island = point", "or(=(notes, order), =(island, point))")]
    [InlineData("\"not\" <> properties.eo:cloud_cover", "<>(not, eo:cloud_cover)")]
    [InlineData("облачность\u00a0=\n'нет'", "=(облачность, 'нет')")]
    [InlineData("A_CONTAINS(instruments, ('msi'))", "a_contains(instruments, ['msi'])")]
    [InlineData("a_equals(tags, ())", "a_equals(tags, [])")]
    [InlineData("t_during(datetime, interval('2024-05-01', '..'))", "t_during(datetime, interval(2024-05-01, ..))")]
    public void Text_is_read_with_the_precedence_of_the_standard(string text, string expected) =>
        Assert.Equal(expected, Cql2Text.Parse(text).ToString());

    [Theory]
    [InlineData("'it''s'", "it's")]
    [InlineData(@"'it\'s'", "it's")]
    [InlineData(@"'\a\b\t\n\v\f\r'", "\a\b\t\n\v\f\r")]
    [InlineData(@"'100\% \\n'", @"100\% \\n")]
    [InlineData("''", "")]
    public void Escapes_in_text_are_decoded_and_those_of_LIKE_are_kept(string literal, string expected) =>
        Assert.Equal(expected, Assert.IsType<TextLiteral>(Cql2Text.Parse(literal)).Value);

    [Theory]
    [InlineData("a = ", "expected a value at its end")]
    [InlineData("a = 1 b = 2", "before 'b = 2'")]
    [InlineData("(a = 1", "expected ')'")]
    [InlineData("a between 1 or 2", "expected AND")]
    [InlineData("a = 'open", "''open'")]
    [InlineData("a = null", "IS NULL")]
    [InlineData("near(a, 1)", "'near'")]
    [InlineData("S_INTERSECT(geometry, POINT(1 2))", "Did you mean 's_intersects'?")]
    [InlineData("quality:cloud_precent < 5", "Did you mean 'quality:cloud_percent'?")]
    [InlineData("Quality:Cloud_Percent < 5", "Did you mean 'quality:cloud_percent'?")]
    [InlineData("eo:cloud_cover < 'ten'", "eo:cloud_cover")]
    [InlineData("platform > 5", "platform")]
    [InlineData("gsd like '1%'", "gsd")]
    [InlineData("gsd in (10, '20')", "'20'")]
    [InlineData("instruments = 'msi'", "A_CONTAINS")]
    [InlineData("datetime > 'yesterday'", "'yesterday'")]
    [InlineData("datetime > date('2023-02-29')", "2023-02-29")]
    [InlineData("t_during(datetime, interval('2024-02-01', '2024-01-01'))", "ends before it starts")]
    [InlineData("s_within(geometry, polygon((0 0, 1 0, 1 1)))", "not a valid geometry")]
    [InlineData("s_within(geometry, point(500000 5000000))", "off the Earth")]
    [InlineData("gsd + 1", "needs a condition")]
    [InlineData("casei(a, b) = 'x'", "takes 1")]
    [InlineData("a < 1e999", "too large")]
    public void A_filter_that_cannot_be_applied_is_refused_with_its_cause(string text, string cause)
    {
        var error = Assert.Throws<InputException>(() => Check(Cql2Text.Parse(text)));

        Assert.Equal("filter", error.Field);
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("""{"op":"=","args":[{"property":"a"},1],"not":true}""")]
    [InlineData("""{"op":"=","args":[{"property":"a"},null]}""")]
    [InlineData("""{"op":"=","args":[{"property":"a"}]}""")]
    [InlineData("""{"op":"in","args":[{"property":"a"},1]}""")]
    [InlineData("""{"op":"and","args":[]}""")]
    [InlineData("""{"op":"like","args":[{"property":"a"},"50\\"]}""")]
    [InlineData("""{"op":"=","args":[{"property":"a"},"\u0000"]}""")]
    [InlineData("""{"eq":[{"property":"a"},1]}""")]
    public void Malformed_JSON_filters_are_refused(string json) =>
        Assert.Throws<InputException>(() => Check(Cql2Json.Parse(JsonElement.Parse(json))));

    [Theory]
    [InlineData("""{"op":"between","args":[{"property":"a"},[1,2]]}""", "between(a, 1, 2)")]
    [InlineData("""{"op":"isNull","args":{"property":"a"}}""", "isnull(a)")]
    public void The_forms_of_draft_CQL2_are_understood(string json, string expected) =>
        Assert.Equal(expected, Check(Cql2Json.Parse(JsonElement.Parse(json))).ToString());

    [Theory]
    [InlineData("(", "a", ")")]
    [InlineData("not ", "a", "")]
    [InlineData("-", "a", "")]
    [InlineData("", "1", "+1")]
    [InlineData("casei(", "a", ")")]
    [InlineData("geometrycollection(", "point(1 2)", ")")]
    public void Endless_nesting_is_refused_without_overflowing_the_stack(string open, string middle, string close)
    {
        string text = string.Concat(Enumerable.Repeat(open, 50_000).Append(middle).Concat(Enumerable.Repeat(close, 50_000)));

        Assert.Contains("nested more than", Assert.Throws<InputException>(() => Cql2Text.Parse(text)).Message);
    }

    [Fact]
    public void A_long_flat_filter_is_within_the_limits_and_an_endless_one_is_not()
    {
        static string Alternatives(int count) => string.Join(" or ", Enumerable.Range(0, count).Select(i => $"id = '{i}'"));

        Assert.Equal(5_000, Check(Cql2Text.Parse(Alternatives(5_000))).Children.Count);
        Assert.Contains("terms", Assert.Throws<InputException>(() => Check(Cql2Text.Parse(Alternatives(9_000)))).Message);
    }

    private static Expression Check(Expression filter) => FilterChecker.Check(filter, Queryables.Scenes, "filter");
}
