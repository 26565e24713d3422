using System.CommandLine;

namespace Catalog.Cli.Fields;

/// <summary>An option that goes to the service as a query parameter, to be checked there.</summary>
internal sealed class QueryOption : Option<string[]>
{
    private readonly string _parameter;

    public QueryOption(string name, string parameter, string helpName, string description)
        : base(name) => (_parameter, HelpName, Description) = (parameter, helpName, description);

    public static string QueryOf(IEnumerable<QueryOption> options, ParseResult arguments) =>
        "?" + string.Join('&', options.SelectMany(
        option => arguments.GetValue(option) ?? [], (option, value) => $"{option._parameter}={Uri.EscapeDataString(value)}"));
}
