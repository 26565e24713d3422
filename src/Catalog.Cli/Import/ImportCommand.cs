using System.CommandLine;

namespace Catalog.Cli.Import;

internal static class ImportCommand
{
    public static Command Create() => new("import");
}
