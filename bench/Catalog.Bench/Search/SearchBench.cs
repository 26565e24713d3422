using System.CommandLine;

namespace Catalog.Bench.Search;

internal static class SearchBench
{
    public static Command Create() => new("search");
}
