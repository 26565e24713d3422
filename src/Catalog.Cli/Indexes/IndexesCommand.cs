using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Fields;
using Catalog.Cli.Remote;
using Catalog.Domain.Text;

namespace Catalog.Cli.Indexes;

internal static class IndexesCommand
{
    private static readonly Argument<string> Property = new("PROPERTY") { Description = "Such as grid:code." };
    private static readonly Option<bool> Wait = new("--wait") { Description = "Return when the index is ready." };

    public static Command Create() => new("indexes", "Index the properties that are searched or sorted by.")
    {
        new Command("add", "Have a worker index a property, while the service runs.") { Property, Wait }.Calling(AddAsync),
        new Command("list", "List the indexes that have been added.").Calling(ListAsync),
        new Command("drop", "Drop a property's index.") { Property }.Calling((service, arguments, cancellation) =>
            service.SendAsync(HttpMethod.Delete, PathOf(arguments.GetRequiredValue(Property)), null, cancellation)),
    };

    private static string PathOf(string property) => $"indexes/{Uri.EscapeDataString(property)}";

    private static async Task<int> AddAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var request = new JsonObject { ["property"] = arguments.GetRequiredValue(Property) };
        var index = await service.PostAsync("indexes", request, cancellation);
        var name = index.StringAt("property")!;
        if (arguments.GetValue(Wait))
        {
            await service.WaitUntilAsync(HasSettledAsync, cancellation);
        }

        var state = index.StringAt("state");
        arguments.InvocationConfiguration.Output.WriteLine(Quoting.Printable(state switch
        {
            "ready" => $"{name} is indexed.",
            "building" => $"A worker is indexing {name}. `catalog indexes list` tells when it is ready.",
            _ => $"{name} is not indexed. {index.StringAt("error") ?? "Its index is being dropped."}",
        }));
        return state is "ready" or "building" ? 0 : 1;

        async Task<bool> HasSettledAsync()
        {
            index = await service.RetryAsync(() => service.GetAsync(PathOf(name), cancellation), cancellation);
            return index.StringAt("state") != "building";
        }
    }

    private static async Task ListAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation) =>
        TextTable.Write(
            arguments.InvocationConfiguration.Output, [.. (await service.GetAsync("indexes", cancellation)).ArrayAt("indexes")]);
}
