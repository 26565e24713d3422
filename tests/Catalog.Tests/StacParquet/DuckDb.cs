using System.Text.Json.Nodes;
using Catalog.Tests.Support;

namespace Catalog.Tests.StacParquet;

/// <summary>A reader and writer of Parquet that shares no code with ours.</summary>
internal static class DuckDb
{
    private const string Script = """
        const [library, sql] = process.argv.slice(1);
        const options = { autoinstall_known_extensions: "false" };
        require(library).DuckDBInstance.create(":memory:", options)
          .then(database => database.connect())
          .then(connection => connection.runAndReadAll(sql))
          .then(result => process.stdout.write(JSON.stringify(result.getRowsJson())));
        """;

    /// <returns>The rows of the last statement, each a list of its values.</returns>
    public static async Task<JsonArray> RunAsync(string sql)
    {
        var library = Path.Combine(Programs.Repository, "tests/tools/node_modules/@duckdb/node-api");
        Assert.True(Directory.Exists(library), "Run npm ci in tests/tools for DuckDB, as test.sh does.");
        return JsonNode.Parse(await Programs.Command("node", "-e", Script, library, sql).StandardOutputAsync())!.AsArray();
    }
}
