using System.CommandLine;

namespace Catalog.Cli.Export;

internal static class ExportCommand
{
    public static Command Create() => new("export");
}
