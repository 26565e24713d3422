using System.CommandLine;
using Catalog.Domain;
using Catalog.Domain.Clouds;

namespace Catalog.Cli.Assess;

internal static class AssessCommand
{
    public static Command Create()
    {
        var masks = new Argument<string[]>("mask") { Description = "Cloud mask files.", Arity = ArgumentArity.ZeroOrMore };
        var format = new Option<string>("--format")
        {
            Description = "The masks' format, when their names do not tell it: a name such as sentinel2-scl or binary, "
                + "or your own values, like cloud=8-10,shadow=3,fill=0.",
        };
        var metadata = new Option<string[]>("--metadata")
        {
            Description = "A STAC Item or provider's metadata file. Its footprint is the valid area of masks that mark no fill.",
            HelpName = "file",
        };
        var minObjectPixels = new Option<int>("--min-object-pixels")
        {
            Description = "Leave smaller clouds out of K.",
            DefaultValueFactory = _ => CloudSettings.Default.MinObjectPixels,
        };
        var json = new Option<bool>("--json") { Description = "Print a line of JSON for each file." };

        var command = new Command("assess", "Measure local files, with no database.") { masks, format, metadata, minObjectPixels, json };
        command.SetAction(line =>
        {
            var settings = new CloudSettings { MinObjectPixels = line.GetValue(minObjectPixels) };
            var assessor = new Assessor(line.GetValue(format), line.GetValue(metadata) ?? [], settings);
            var report = new AssessReport(line.InvocationConfiguration.Output, line.InvocationConfiguration.Error, line.GetValue(json));
            return Run(assessor, line.GetValue(masks) ?? [], report);
        });
        return command;
    }

    private static int Run(Assessor assessor, string[] masks, AssessReport report)
    {
        if (masks.Length == 0)
        {
            throw new InputException("mask", "Name at least one mask file, or an --image.");
        }

        foreach (var assessment in assessor.Masks(masks))
        {
            report.Add(assessment);
        }

        return report.HasFailures ? 1 : 0;
    }
}
