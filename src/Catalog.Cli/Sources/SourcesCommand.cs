using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Fields;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Sources;

namespace Catalog.Cli.Sources;

internal static class SourcesCommand
{
    public static Command Create()
    {
        var presets = new Command("presets", "List the public catalogs that are known by name, and their main collections.");
        presets.SetAction(arguments => PrintPresets(arguments.InvocationConfiguration.Output));
        return new Command("sources", "Save the catalogs that scenes and masks may be fetched from.")
        {
            presets,
            AddSourceCommand.Create(),
            new Command("list", "List the saved sources.").Calling(ListAsync),
            Check(),
            Delete(),
        };
    }

    internal static string PathOf(string source) => $"sources/{Uri.EscapeDataString(Identifiers.Check(source, "source"))}";

    private static Command Check()
    {
        var target = new Argument<string?>("SOURCE[/COLLECTION]")
        {
            Description = "Default: every saved source.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("check", "Try one search and one download, and explain a failure.") { target };
        return command.Calling(async (service, arguments, cancellation) =>
        {
            var output = arguments.InvocationConfiguration.Output;
            List<string> targets = arguments.GetValue(target) is { } one
                ? [one]
                : [.. (await service.GetAsync("sources", cancellation)).ArrayAt("sources").Select(source => $"{source["name"]}")];
            if (targets.Count == 0)
            {
                output.WriteLine("No source is saved. Add one with `catalog sources add`.");
                return 1;
            }

            var failures = 0;
            foreach (var each in targets)
            {
                failures += await CheckAsync(service, each, output, cancellation) ? 0 : 1;
            }

            return failures == 0 ? 0 : 1;
        });
    }

    private static Command Delete()
    {
        var name = new Argument<string>("SOURCE");
        var command = new Command("delete", "Delete a source and its follows. Their scenes stay.") { name };
        return command.Calling((service, arguments, cancellation) =>
            service.SendAsync(HttpMethod.Delete, PathOf(arguments.GetRequiredValue(name)), null, cancellation));
    }

    private static async Task<bool> CheckAsync(
        ServiceClient service, string target, TextWriter output, CancellationToken cancellation)
    {
        var parts = target.Split('/', 2);
        var query = parts is [_, var collection] ? $"?collection={Uri.EscapeDataString(collection)}" : "";
        var check = await service.SendAsync(HttpMethod.Post, $"{PathOf(parts[0])}/check{query}", null, cancellation);
        foreach (var step in check.ArrayAt("steps"))
        {
            var verdict = (bool)step["ok"]! ? "works" : "failed";
            output.WriteLine(Quoting.Printable($"{parts[0]}: the {step["step"]} {verdict}. {step["message"]}"));
        }

        return (bool)check["ok"]!;
    }

    private static async Task ListAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var rows = (await service.GetAsync("sources", cancellation)).ArrayAt("sources").Select(JsonNode (source) => new JsonObject
        {
            ["name"] = source.StringAt("name"),
            ["url"] = source.StringAt("url"),
            ["sign_in"] = source["auth"].StringAt("type"),
            ["secrets"] = source["secrets"]!.DeepClone(),
            ["connections"] = (int)source["max_connections"]!,
        });
        TextTable.Write(arguments.InvocationConfiguration.Output, [.. rows]);
    }

    private static void PrintPresets(TextWriter output)
    {
        foreach (var preset in Presets.All)
        {
            output.WriteLine(preset.Title);
            foreach (var collection in preset.Collections)
            {
                var login = collection.NeedsLogin ? " (needs a login)" : "";
                output.WriteLine($"  {$"{preset.Name}/{collection.Id}",-36}{collection.Title}{login}");
            }

            if (preset.Login is { } needed)
            {
                output.WriteLine($"  {needed.Help} Give it with `catalog sources add {preset.Name}`.");
            }
        }
    }
}
