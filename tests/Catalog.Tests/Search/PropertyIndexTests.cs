using System.Buffers.Text;
using System.Data;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Indexes;
using Catalog.Domain.Search;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Search;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Search;

/// <summary>Two services with the same scenes, of which one has indexes.</summary>
public sealed class IndexedTwins : IAsyncLifetime
{
    internal static readonly string[] Properties = ["x", "gsd", "platform", "created", "it's.nested"];

    private static readonly string[] Values =
    [
        "null", "5", "5.0", "-1.5", "1e30", "true", "false", "[5]", "{}", "\"\"", "\"5\"", "\"true\"", "\"a\"", "\"ab\"",
        "\"b%\"", "\"é\"", $"\"{new string('a', 199)}\"", $"\"{new string('a', 200)}\"", $"\"{new string('a', 3000)}b\"",
    ];

    private static readonly string[] Times =
        ["2024-03-01T00:00:00Z", "2024-03-01T23:30:00-05:00", "2024-03-02T10:00:00Z", "2024-03-02", "2024-02-30", "2024-03-05"];

    internal TestCatalog Plain { get; private set; } = null!;

    internal TestCatalog Indexed { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Plain = await TestCatalog.StartAsync(worker: false);
        Indexed = await TestCatalog.StartAsync();
        var random = new Random(13);
        JsonNode? Any(string[] values) => JsonNode.Parse(values[random.Next(values.Length)]);
        var items = Enumerable.Range(0, 120).Select(n => TestItems.Make($"s{n:000}", $"2024-06-0{random.Next(1, 4)}T10:00:00Z")
            .With("x", Any(Values))
            .With("gsd", Any(["null", "10", "10.0", "30"]))
            .With("platform", Any(["null", "\"a\"", "\"ab\"", "\"b\""]))
            .With("created", n % 7 == 0 ? null : Times[random.Next(Times.Length)])
            .With("it's", new JsonObject { ["nested"] = Any(Values) })).ToList();

        // Half arrive before the indexes, and half after.
        await Plain.Client.LoadAsync("c", items);
        await Indexed.Client.LoadAsync("c", items[..60]);
        foreach (var property in Properties)
        {
            await Indexed.Client.PostAsJsonAsync("indexes", new { property }).JsonAsync(HttpStatusCode.Accepted);
        }

        await Eventually.Async(() => KnownAsync(Indexed), known => known.Count == Properties.Length);
        await Indexed.Client.LoadAsync("c", items[60..]);
    }

    public async ValueTask DisposeAsync()
    {
        await Plain.DisposeAsync();
        await Indexed.DisposeAsync();
    }

    private static async Task<IReadOnlySet<string>> KnownAsync(TestCatalog catalog)
    {
        await using var session = await catalog.Services.GetRequiredService<SearchDatabase>().OpenAsync(default);
        return session.Indexed;
    }
}

public class PropertyIndexTests(IndexedTwins twins) : IClassFixture<IndexedTwins>
{
    private HttpClient Client => twins.Indexed.Client;

    [Fact]
    public async Task An_index_changes_the_answer_to_no_filter()
    {
        var random = new Random(13);
        string One(params string[] choices) => choices[random.Next(choices.Length)];
        string Text() => $"'{One("", "5", "true", "a", "ab", "b%", new('a', 199), new('a', 200))}'";
        string Time() => One("TIMESTAMP('2024-03-02T10:00:00Z')", "DATE('2024-03-02')", "'2024-03-02T04:30:00Z'");
        string Comparison() => One("=", "<", "<=", ">", ">=", "<>");
        string Name() => One("x", "platform", "\"it's.nested\"");
        string Test(int depth) => random.Next(depth > 0 ? 11 : 8) switch
        {
            0 => $"{Name()} {Comparison()} {Text()}",
            1 => $"{One("x", "gsd")} {Comparison()} {One("5", "10", "-2")}",
            2 => $"{Name()} LIKE '{One("a%", "a_%", "%b", "b\\%%", "%", "t%")}'",
            3 => $"{Name()} IN ({Text()}, {Text()})",
            4 => $"{Name()} BETWEEN {Text()} AND {Text()}",
            5 => $"x = {One("true", "false")}",
            6 => $"created {Comparison()} {Time()}",
            7 => $"T_{One("AFTER", "BEFORE", "DURING", "INTERSECTS")}"
                + $"(created, INTERVAL({One("'..'", "'2024-03-01'")}, '2024-03-02'))",
            8 => $"NOT ({Test(depth - 1)})",
            _ => $"({Test(depth - 1)} {One("AND", "OR")} {Test(depth - 1)})",
        };

        var found = 0;
        for (var round = 0; round < 200; round++)
        {
            var filter = Test(depth: 2);
            var url = $"search?limit=200&fields=id&filter={Uri.EscapeDataString(filter)}";
            var expected = (await twins.Plain.Client.GetJsonAsync(url)).Ids();
            Assert.True(expected.SequenceEqual((await Client.GetJsonAsync(url)).Ids()), filter);
            found += expected.Count is > 0 and < 120 ? 1 : 0;
        }

        Assert.True(found > 100);
    }

    [Theory]
    [InlineData("x")]
    [InlineData("-x")]
    [InlineData("-gsd,x")]
    [InlineData("platform,-created")]
    [InlineData("created")]
    [InlineData("-created,id")]
    public async Task An_index_changes_no_order_even_if_it_comes_or_goes_between_pages(string sort)
    {
        var whole = (await twins.Plain.Client.GetJsonAsync($"search?limit=200&sortby={sort}")).Ids();
        var random = new Random(sort.Length);
        List<string> paged = [];
        for (var next = $"/search?limit=4&sortby={sort}"; next is not null;)
        {
            var page = await (random.Next(4) == 0 ? twins.Plain.Client : Client).GetJsonAsync(next);
            paged.AddRange(page.Ids());
            next = page.Link("next") is { } link ? new Uri(link).PathAndQuery : null;
        }

        Assert.Equal(120, whole.Count);
        Assert.Equal(whole, paged);
        Assert.Equal(whole, await PageWalk.ThereAndBackAsync(Client, await Client.GetJsonAsync($"search?limit=7&sortby={sort}")));
    }

    [Fact]
    public async Task A_token_of_the_first_release_which_repeats_a_number_as_text_gives_the_same_page()
    {
        const string Search = "search?limit=4&sortby=x";
        var token = (await Client.GetJsonAsync(Search)).Link("next")!.Split("token=")[1].Split('&')[0];
        var values = JsonSerializer.Deserialize<string?[]>(Base64Url.DecodeFromChars(token))!;
        Assert.Equal(("-1.5", null), (values[1], values[2]));
        values[2] = values[1];
        var old = Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(values));

        var expected = (await Client.GetJsonAsync("search?limit=8&sortby=x")).Ids().Skip(4);

        Assert.Equal(expected, (await Client.GetJsonAsync($"{Search}&token={old}")).Ids());
        Assert.Equal(expected, (await twins.Plain.Client.GetJsonAsync($"{Search}&token={old}")).Ids());
    }

    [Theory]
    [InlineData("x = 'a'")]
    [InlineData("x IN ('a', 'b')")]
    [InlineData("x LIKE 'a%'")]
    [InlineData("x = true")]
    [InlineData("x BETWEEN 1 AND 6")]
    [InlineData("gsd < 20")]
    [InlineData("platform >= 'b' OR \"it's.nested\" = 5")]
    [InlineData("created > '2024-03-03T00:00:00Z'")]
    public async Task The_database_can_answer_a_filter_from_the_index(string filter)
    {
        await using var session = await twins.Indexed.Services.GetRequiredService<SearchDatabase>().OpenAsync(default);
        var where = new SceneSql(SceneSearch.FromQuery([new("filter", filter)]), session).Where(withAoi: false);
        await session.ReadAsync("select set_config('enable_seqscan', 'off', false)", _ => { });
        List<string> plan = [];

        await session.ReadAsync($"explain select s.key from scenes s where {where}", row => plan.Add(row.GetString(0)));

        Assert.Contains(plan, step => step.Contains("ix_property_"));
        Assert.Contains(plan, step => step.Contains("Index Cond"));
    }

    [Fact]
    public async Task The_command_adds_lists_and_drops_an_index_and_queryables_shows_it()
    {
        Assert.Equal("grid:code is indexed.", await RunAsync("add properties.grid:code --wait"));
        Assert.Matches("grid:code +ready", await RunAsync("list"));
        var properties = (await Client.GetJsonAsync("queryables"))["properties"]!;
        Assert.Equal(
            [true, true, null],
            ((string[])["grid:code", "eo:cloud_cover", "updated"]).Select(name => (bool?)properties[name]!["indexed"]));

        await RunAsync("drop grid:code");

        await Eventually.Async(() => Client.GetStringAsync("indexes"), list => !list.Contains("grid:code"));
        var prefix = new PropertyIndex { Property = "grid:code" }.Prefix;
        Assert.Null(await twins.Indexed.Settings.SqlAsync($"SELECT relname::text FROM pg_class WHERE relname ^@ '{prefix}'"));
    }

    [Fact]
    public async Task A_name_is_never_read_as_sql_or_as_a_path()
    {
        const string Name = @"a';\--@q0%2F?#é";
        Assert.Equal($"{Name} is indexed.", await RunAsync($"add {Name} --wait"));
        await RunAsync($"drop {Name}");

        await Assert.ThrowsAnyAsync<Exception>(() => RunAsync("drop ../collections/c"));

        await Client.GetJsonAsync("collections/c");
    }

    [Fact]
    public async Task A_build_that_was_cut_off_is_done_again()
    {
        var prefix = new PropertyIndex { Property = "cut" }.Prefix;
        await twins.Indexed.Settings.SqlAsync($"CREATE INDEX {prefix}0 ON scenes (status)");

        await RunAsync("add cut --wait");

        var definition = await twins.Indexed.Settings.SqlAsync($"SELECT pg_get_indexdef('{prefix}0'::regclass)");
        Assert.Contains("'cut'", definition);
    }

    [Fact]
    public async Task A_build_outwaits_a_backup_whatever_the_databases_lock_timeout()
    {
        var database = $"{await TestDatabases.CreateAsync()};Options=-c lock_timeout=2s";
        await using var catalog = await TestCatalog.StartAsync(settings => settings.With(Settings.Database, database));
        await using var backup = new NpgsqlConnection($"{database};Pooling=false");
        await backup.OpenAsync();
        await using var transaction = await backup.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await using var read = new NpgsqlCommand("SELECT count(*) FROM scenes", backup);
        await read.ExecuteScalarAsync();

        await catalog.Client.PostAsJsonAsync("indexes", new { property = "x" }).JsonAsync(HttpStatusCode.Accepted);
        await Eventually.Async(
            () => catalog.Settings.SqlAsync(
                """
                SELECT state FROM pg_stat_activity WHERE datname = current_database()
                AND state = 'active' AND query ^@ 'create index' AND now() - query_start > '3 s'
                """),
            waiting => waiting is not null);
        await transaction.CommitAsync();

        await Eventually.Async(() => catalog.Client.GetJsonAsync("indexes/x"), index => (string?)index["state"] == "ready");
    }

    [Fact]
    public async Task A_build_that_meets_a_limit_of_the_database_fails_and_names_it()
    {
        await twins.Indexed.Settings.SqlAsync(
            """
            CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS
            $$ BEGIN IF current_query() LIKE '%too_large%' THEN RAISE configuration_limit_exceeded; END IF; END $$;
            CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION refuse()
            """);

        await Client.PostAsJsonAsync("indexes", new { property = "too_large" }).JsonAsync(HttpStatusCode.Accepted);

        var index = await Eventually.Async(() => Client.GetJsonAsync("indexes/too_large"), now => now["error"] is not null);
        Assert.Equal("failed", (string?)index["state"]);
        Assert.Contains("temp_file_limit", (string?)index["error"]);
    }

    [Theory]
    [InlineData("", "such as grid:code")]
    [InlineData("..", "cannot have an index")]
    [InlineData("a/b", "no slash")]
    [InlineData("properties.properties.x", "cannot have an index")]
    [InlineData("instruments", "holds lists")]
    [InlineData("quality:clouds", "Unknown property")]
    [InlineData("aoi:clear_percent", "nothing to index")]
    public async Task What_cannot_be_indexed_is_refused(string property, string cause) =>
        Assert.Contains(cause, await Client.PostAsJsonAsync("indexes", new { property }).ProblemAsync());

    private async Task<string> RunAsync(string command)
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.File("api-key"), TestCatalog.Key);
        using var output = new StringWriter();
        var arguments = IndexesCommand.Create().Parse($"{command} --url {twins.Indexed.Url} --data {folder.Path}");
        Assert.Equal(0, await arguments.InvokeAsync(new() { Output = output, EnableDefaultExceptionHandler = false }));
        return output.ToString().Trim();
    }
}
