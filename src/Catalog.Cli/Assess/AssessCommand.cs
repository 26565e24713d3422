using System.CommandLine;

namespace Catalog.Cli.Assess;

internal static class AssessCommand
{
    public static Command Create() => new("assess");
}
