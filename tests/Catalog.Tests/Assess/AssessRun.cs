using System.CommandLine;
using System.Text.Json.Nodes;
using Catalog.Cli.Assess;

namespace Catalog.Tests.Assess;

/// <summary>One run of <c>catalog assess</c>.</summary>
internal sealed record AssessRun(int ExitCode, string Output, string Errors)
{
    public JsonNode[] Lines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    public static AssessRun Of(params string[] arguments)
    {
        using StringWriter output = new(), errors = new();
        var console = new InvocationConfiguration { Output = output, Error = errors, EnableDefaultExceptionHandler = false };
        var exitCode = AssessCommand.Create().Parse(arguments).Invoke(console);
        return new(exitCode, output.ToString(), errors.ToString());
    }

    /// <summary>The one line of JSON of a run that must succeed.</summary>
    public static JsonNode Json(params string[] arguments)
    {
        var run = Of([.. arguments, "--json"]);
        Assert.True(run.ExitCode == 0, run.Errors);
        return Assert.Single(run.Lines);
    }
}
