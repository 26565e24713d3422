using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Search;
using Microsoft.AspNetCore.WebUtilities;

namespace Catalog.Cli.Reprocess;

internal static class ReprocessCommand
{
    private static readonly Option<string[]> Collection = new("--collection")
    {
        Description = "Only this collection; may be repeated.",
        HelpName = "C",
    };

    private static readonly Option<string?> Search = new("--search")
    {
        Description =
            "Only the scenes that this search finds: a query such as 'p_max=15&datetime=2024-01-01T00:00:00Z/..', or JSON.",
        HelpName = "QUERY",
    };

    private static readonly Option<bool> All = new("--all") { Description = "Every scene, stale or not." };
    private static readonly Option<bool> Failed = new("--failed") { Description = "The scenes that failed, stale or not." };
    private static readonly Option<bool> Wait = new("--wait") { Description = "Show progress to the end, then a summary." };
    private static readonly Argument<long> Id = new("RUN") { Description = "The run's number." };

    public static Command Create() => new Command("reprocess", "Measure again what a new method or new settings have made stale.")
    {
        Collection,
        Search,
        All,
        Failed,
        Wait,
        new Command("list", "List the latest runs.").Calling(ListAsync),
        OnRun("status", "Show a run's progress and what it has changed.", HttpMethod.Get, "", Wait),
        OnRun("pause", "Pause a run.", HttpMethod.Post, "/pause"),
        OnRun("resume", "Resume a paused run.", HttpMethod.Post, "/resume", Wait),
        OnRun("cancel", "End a run. The scenes that it has measured keep their new results.", HttpMethod.Post, "/cancel"),
    }.Calling(StartAsync);

    private static Command OnRun(string name, string description, HttpMethod method, string path, params Option[] options)
    {
        var command = new Command(name, description) { Id };
        Array.ForEach(options, command.Add);
        return command.Calling(async (service, arguments, cancellation) =>
        {
            var run = await service.SendAsync(method, $"reprocess/{arguments.GetValue(Id)}{path}", null, cancellation);
            return await ReportAsync(service, new(run), arguments, cancellation);
        });
    }

    private static async Task<int> StartAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var scope = (arguments.GetValue(All), arguments.GetValue(Failed)) switch
        {
            (true, true) => throw new InputException("--failed", "--all includes the failed scenes. Give only one of the two."),
            (true, _) => "all",
            (_, true) => "failed",
            _ => "stale",
        };
        var request = new JsonObject { ["scope"] = scope, ["search"] = ReadSearch(arguments) };
        var run = new RunReport(await service.PostAsync("reprocess", request, cancellation));
        var output = arguments.InvocationConfiguration.Output;
        if (arguments.GetValue(Wait))
        {
            await output.WriteLineAsync($"Run {run.Id} has started. It goes on if you stop waiting.");
            return await ReportAsync(service, run, arguments, cancellation);
        }

        await output.WriteLineAsync($"Run {run.Id} has started. Follow it with: catalog reprocess status {run.Id} --wait");
        return 0;
    }

    private static JsonObject ReadSearch(ParseResult arguments)
    {
        var text = arguments.GetValue(Search)?.Trim() ?? "";
        var body = text.StartsWith('{') ? SearchParameters.ParseJson(text, "--search") : SearchParameters.ToJson(ReadQuery(text));
        var search = JsonObject.Create(body)!;
        if (arguments.GetValue(Collection) is [_, ..] collections
            && !search.TryAdd("collections", new JsonArray([.. collections.Select(id => (JsonNode)id)])))
        {
            throw new InputException("--collection", "Name the collections in --collection or in --search, not in both.");
        }

        return search;
    }

    /// <summary>People paste whole search URLs too.</summary>
    private static IEnumerable<KeyValuePair<string, string>> ReadQuery(string text) =>
        QueryHelpers.ParseQuery(text.Split("/search?", 2)[^1])
            .SelectMany(parameter => parameter.Value.Select(value => KeyValuePair.Create(parameter.Key, value ?? "")));

    private static async Task ListAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var runs = (await service.GetAsync("reprocess?limit=50", cancellation))["runs"]!.AsArray();
        var rows = runs.Select(run => new RunReport(run!).Row).Prepend(RunReport.Heading);
        await arguments.InvocationConfiguration.Output.WriteLineAsync(string.Join(Environment.NewLine, rows));
    }

    private static async Task<int> ReportAsync(
        ServiceClient service, RunReport run, ParseResult arguments, CancellationToken cancellation)
    {
        var (console, wait) = (arguments.InvocationConfiguration, arguments.GetValue(Wait));
        if (wait)
        {
            var before = run.Processed;
            await ProgressDisplay.ShowAsync(
                "Reprocessing", () => run.Processed - before, console.Error, service.Time,
                progress => service.WaitUntilAsync(() => HasStoppedAsync(progress), cancellation));

            async Task<bool> HasStoppedAsync(ProgressDisplay progress)
            {
                run = new(await service.RetryAsync(() => service.GetAsync($"reprocess/{run.Id}", cancellation), cancellation));
                progress.Report(run.Total > before ? (double)(run.Processed - before) / (run.Total - before) : null);
                return run.HasEnded || run.State == "paused";
            }
        }

        await console.Output.WriteLineAsync(run.ToString());
        return wait && !run.Succeeded ? 1 : 0;
    }
}
