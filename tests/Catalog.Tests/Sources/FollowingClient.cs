using System.CommandLine;
using System.Net.Http.Json;
using Catalog.Cli.Export;
using Catalog.Cli.Follows;
using Catalog.Cli.Sources;
using Catalog.Infrastructure;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Sources.Mocks;
using Catalog.Tests.Support;

namespace Catalog.Tests.Sources;

/// <summary>An admin who saves one mock as a source, and follows it over its farm from the command line.</summary>
internal sealed class FollowingClient(HttpClient client, MockProvider provider) : IAsyncDisposable
{
    private static readonly RootCommand Commands = [FollowCommand.Create(), SourcesCommand.Create(), ExportCommand.Create()];

    private readonly TempFolder _folder = new();

    /// <summary>Of both the source and the field set.</summary>
    public string Name { get; } = TestCatalog.NewId();

    /// <summary>Mocks share ids of collections and scenes, so in one catalog each would replace the other's.</summary>
    public bool HasOwnCollections { get; init; }

    /// <summary>The tables, Hangfire's included, in which some row holds a secret of the mocks as text or as bytes.</summary>
    public static Task<string?> TablesWithSecretsAsync(Settings settings) => settings.SqlAsync($"""
        SELECT coalesce(string_agg(tablename, ' '), '') FROM pg_tables
        WHERE schemaname NOT IN ('pg_catalog', 'information_schema') AND tablename <> 'spatial_ref_sys'
            AND query_to_xml(format('SELECT t::text FROM %I.%I t', schemaname, tablename), false, false, '')::text
                ~ ('{Tokens.SecretMark}|' || encode('{Tokens.SecretMark}', 'hex'))
        """);

    public async Task SaveSourceAsync()
    {
        var saved = await client.PutAsJsonAsync($"sources/{Name}", provider.Source).JsonAsync();
        Assert.DoesNotContain(Tokens.SecretMark, saved.ToJsonString());
    }

    /// <summary>Follows a collection, by default the first, and returns what the command printed. It must succeed.</summary>
    public async Task<string> FollowAsync(string? collection = null, bool wait = true)
    {
        var file = _folder.File($"{Name}.zip");
        var fields = File.Exists(file) ? Name : provider.Farm.WriteZip(file);
        collection ??= provider.Collection;
        string[] into = HasOwnCollections ? ["--collection", $"{Name}-{collection}"] : [];
        string[] follow = ["follow", $"{Name}/{collection}", "--fields", fields, "--since", MockPass.Since, .. into];
        var (exitCode, output) = await RunAsync(wait ? [.. follow, "--wait"] : follow);
        Assert.True(exitCode == 0, output);
        return output;
    }

    /// <summary>The dates on which a field was wholly clear, from the timeline.</summary>
    public async Task<string> ClearDatesAsync(string field)
    {
        var timeline = await client.GetJsonAsync($"fields/{Name}/timeline?field_name={field}&aoi_clear_min=100");
        return string.Join(' ', timeline["rows"]!.AsArray().Select(row => (string?)row!["date"]).Distinct());
    }

    public Task SettledAsync() => Eventually.Async(
        () => client.GetJsonAsync("follows"),
        list => list["follows"]!.AsArray().Where(follow => (string?)follow!["source"] == Name)
            .All(follow => (string?)follow!["state"] is "current" or "failed"));

    public async Task<string> ExportAsync(string collection)
    {
        var (exitCode, output) = await RunAsync("export", "--collection", collection, "--output", _folder.File("export.ndjson"));
        Assert.True(exitCode == 0, output);
        return await File.ReadAllTextAsync(_folder.File("export.ndjson"));
    }

    /// <summary>Runs a command, which must print no secret.</summary>
    public async Task<(int ExitCode, string Output)> RunAsync(params string[] arguments)
    {
        using var text = new StringWriter();
        var output = TextWriter.Synchronized(text);
        ParseResult parsed;
        lock (Commands)
        {
            File.WriteAllText(_folder.File("api-key"), TestCatalog.Key);
            parsed = Commands.Parse([.. arguments, "--url", $"{client.BaseAddress}", "--data", _folder.Path]);
        }

        var exitCode = await parsed.InvokeAsync(new() { Output = output, Error = output, ProcessTerminationTimeout = null })
            .WaitAsync(TimeSpan.FromMinutes(3));
        Assert.DoesNotContain(Tokens.SecretMark, text.ToString());
        return (exitCode, text.ToString());
    }

    /// <summary>Deletes the source, whose ports are about to be free for anyone.</summary>
    public async ValueTask DisposeAsync()
    {
        using var deleted = await client.DeleteAsync($"sources/{Name}");
        _folder.Dispose();
    }
}
