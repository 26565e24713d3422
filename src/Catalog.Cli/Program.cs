using System.CommandLine;
using System.CommandLine.Help;
using Catalog.Cli;
using Catalog.Cli.Assess;
using Catalog.Cli.Compare;
using Catalog.Cli.Export;
using Catalog.Cli.Fields;
using Catalog.Cli.Follows;
using Catalog.Cli.Import;
using Catalog.Cli.Indexes;
using Catalog.Cli.Keys;
using Catalog.Cli.Reprocess;
using Catalog.Cli.Serve;
using Catalog.Cli.Sources;
using Catalog.Domain;
using Catalog.Infrastructure;

// A RootCommand would name itself after the assembly.
var catalog = new Command("catalog", "A satellite scene catalog that knows where the clouds are.")
{
    new HelpOption(),
    new VersionOption(),
    ServeCommand.Create(),
    WorkerCommand.Create(),
    AssessCommand.Create(),
    CompareCommand.Create(),
    RotationCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
    FieldsCommand.Create(),
    FollowCommand.Create(),
    FollowsCommand.Create(),
    SourcesCommand.Create(),
    ReprocessCommand.Create(),
    IndexesCommand.Create(),
    KeysCommand.Create(),
};

try
{
    var arguments = catalog.Parse(args);
    UnknownOptions.Refuse(arguments);
    return await arguments.InvokeAsync(
        new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
}
catch (Exception error) when (error is InputException or SettingException or StorageUnavailableException)
{
    await Console.Error.WriteLineAsync($"catalog: {error.Message}");
    return 1;
}
catch (OperationCanceledException)
{
    return 130;
}
