using System.CommandLine;
using Catalog.Cli.Assess;
using Catalog.Cli.Compare;
using Catalog.Cli.Export;
using Catalog.Cli.Fields;
using Catalog.Cli.Import;
using Catalog.Domain;

var catalog = new RootCommand("A satellite scene catalog that knows where the clouds are.")
{
    AssessCommand.Create(),
    CompareCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
    FieldsCommand.Create(),
};

try
{
    return await catalog.Parse(args).InvokeAsync(new() { EnableDefaultExceptionHandler = false });
}
catch (InputException error)
{
    await Console.Error.WriteLineAsync($"catalog: {error.Message}");
    return 1;
}
