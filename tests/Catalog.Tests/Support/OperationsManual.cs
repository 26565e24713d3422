using System.Text.RegularExpressions;

namespace Catalog.Tests.Support;

/// <summary>What docs/operations.md says, for tests that hold the product to it.</summary>
internal static class OperationsManual
{
    private static readonly string Text = File.ReadAllText(Path.Combine(Programs.Repository, "docs/operations.md"));

    /// <summary>The names in the first column of the table of settings.</summary>
    public static IEnumerable<string> SettingNames => Regex.Matches(Section("Settings"), @"(?m)^\|[^|]*")
        .SelectMany(cell => Regex.Matches(cell.Value, "`([A-Z0-9_]+)`"))
        .Select(name => name.Groups[1].Value);

    /// <summary>The one shell block under a heading.</summary>
    public static string Recipe(string heading) =>
        Assert.Single(Regex.Matches(Section(heading), "(?s)```sh\n(.*?)```")).Groups[1].Value;

    private static string Section(string heading) =>
        Assert.Single(Regex.Matches(Text, $@"(?ms)^##+ {heading}\n(.*?)(?=^##|\z)")).Groups[1].Value;
}
