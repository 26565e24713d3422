using System.CommandLine;

namespace Catalog.Cli.Compare;

internal static class CompareCommand
{
    public static Command Create() => new("compare");
}
