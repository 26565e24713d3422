using System.CommandLine;

namespace Catalog.Cli.Fields;

internal static class FieldsCommand
{
    public static Command Create() => new("fields");
}
