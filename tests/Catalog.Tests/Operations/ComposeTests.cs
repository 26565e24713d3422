using System.Text.RegularExpressions;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Support;

namespace Catalog.Tests.Operations;

public sealed class ComposeTests
{
    /// <summary>Paths on the host, and the address for commands.</summary>
    private static readonly string[] NotForContainers =
        ["CATALOG_DATA", "CATALOG_POSTGRES_BIN", "CATALOG_GDAL_LIBRARY", "TMPDIR", "CATALOG_URL"];

    private static readonly string Compose = File.ReadAllText(Path.Combine(Programs.Repository, "docker-compose.yml"));

    [Fact]
    public void Every_documented_setting_reaches_the_containers()
    {
        var shared = Compose[..Compose.IndexOf("\nservices:", StringComparison.Ordinal)];
        var passed = Regex.Matches(shared, @"(?m)^    (CATALOG_\w+):").Select(line => line.Groups[1].Value);

        Assert.Equal(OperationsManual.SettingNames.Except(NotForContainers).Order(), passed.Order());
    }

    [Fact]
    public void The_database_takes_the_connections_of_the_files_own_example()
    {
        var processes = 1 + Number(@"--scale worker=(\d+)");
        var database = Regex.Match(Compose, @"CATALOG_DATABASE: (.*)").Groups[1].Value;
        var pool = DataSources.ConnectionString(Settings.Empty.With(Settings.Database, database)).MaxPoolSize;

        Assert.True(Number(@"max_connections=\D*(\d+)") > processes * pool);
    }

    private static int Number(string pattern) => int.Parse(Regex.Match(Compose, pattern).Groups[1].Value, provider: null);
}
