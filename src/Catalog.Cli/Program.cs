using System.CommandLine;
using Catalog.Cli.Assess;
using Catalog.Cli.Compare;
using Catalog.Cli.Export;
using Catalog.Cli.Fields;
using Catalog.Cli.Import;
using Catalog.Cli.Keys;
using Catalog.Cli.Reprocess;
using Catalog.Cli.Serve;
using Catalog.Domain;
using Catalog.Infrastructure;

var catalog = new RootCommand("A satellite scene catalog that knows where the clouds are.")
{
    ServeCommand.Create(),
    WorkerCommand.Create(),
    AssessCommand.Create(),
    CompareCommand.Create(),
    RotationCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
    FieldsCommand.Create(),
    ReprocessCommand.Create(),
    KeysCommand.Create(),
};

try
{
    return await catalog.Parse(args).InvokeAsync(
        new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
}
catch (Exception error) when (error is InputException or SettingException)
{
    await Console.Error.WriteLineAsync($"catalog: {error.Message}");
    return 1;
}
catch (OperationCanceledException)
{
    return 130;
}
