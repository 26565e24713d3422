using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;

namespace Catalog.Cli.Keys;

internal static class KeysCommand
{
    private static readonly Argument<string> Name = new("NAME") { Description = "What the key is for, such as ingest." };

    private static readonly Option<string> Scope = new Option<string>("--scope")
    {
        Description = "read searches; write also uploads, edits and reprocesses; admin also manages keys and jobs.",
        Required = true,
    }.AcceptOnlyFromAmong("read", "write", "admin");

    public static Command Create() => new("keys", "Make, list and revoke the API keys of a running service.")
    {
        new Command("create", "Make a key, and print its secret this once.") { Name, Scope }.Calling(CreateAsync),
        new Command("list", "List the keys.").Calling(ListAsync),
        new Command("revoke", "Revoke a key at once.") { Name }.Calling(RevokeAsync),
    };

    private static async Task CreateAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var request = new JsonObject { ["name"] = arguments.GetValue(Name), ["scope"] = arguments.GetValue(Scope) };
        var key = await service.PostAsync("keys", request, cancellation);
        await arguments.InvocationConfiguration.Output.WriteLineAsync((string?)key["key"]);
    }

    private static async Task ListAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var output = arguments.InvocationConfiguration.Output;
        await output.WriteLineAsync("SCOPE  CREATED     NAME");
        foreach (var key in (await service.GetAsync("keys", cancellation))["keys"]!.AsArray())
        {
            await output.WriteLineAsync($"{key!["scope"],-6} {(DateTime)key["created_at"]!:yyyy-MM-dd}  {key["name"]}");
        }
    }

    private static async Task RevokeAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var name = arguments.GetRequiredValue(Name);
        await service.SendAsync(HttpMethod.Delete, $"keys/{Uri.EscapeDataString(name)}", null, cancellation);
        await arguments.InvocationConfiguration.Output.WriteLineAsync($"The key '{name}' is revoked.");
    }
}
