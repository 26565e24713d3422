using System.CommandLine;

namespace Catalog.Bench.Archive;

internal static class ArchiveBench
{
    public static Command Create() => new("archive");
}
