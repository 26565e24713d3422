using System.CommandLine;

namespace Catalog.Bench.Fields;

internal static class FieldsBench
{
    public static Command Create() => new("fields");
}
