using System.CommandLine;
using Catalog.Cli.Compare;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Domain.Text;

namespace Catalog.Cli.Assess;

/// <summary><c>catalog assess</c>. It exits with 1 if any file failed, after measuring the others.</summary>
internal sealed class AssessCommand
{
    private readonly Argument<string[]> _masks = new("mask")
    {
        Description = "Cloud mask files.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _format = new("--format")
    {
        Description = "The masks' format, when their names do not tell it: a name such as sentinel2-scl or binary, "
            + "or your own values, like cloud=8-10,shadow=3,fill=0.",
    };

    private readonly Option<string> _maskBand = new("--mask-band")
    {
        Description = "The mask's band in a stack, by number or name, when the bands' names do not tell.",
        HelpName = "band",
    };

    private readonly Option<string[]> _metadata = new("--metadata")
    {
        Description = "A STAC Item or provider's metadata file. Its footprint is the valid area of masks that mark no fill, "
            + "and it tells the image's reflectance scale.",
        HelpName = "file",
    };

    private readonly Option<int> _minObjectPixels = new("--min-object-pixels")
    {
        Description = "Leave smaller clouds out of K.",
        DefaultValueFactory = _ => CloudSettings.Default.MinObjectPixels,
        HelpName = "count",
    };

    private readonly Option<string> _ratio = new("--concentration-ratio")
    {
        Description = "The triangle ratio behind K and suitability.",
        DefaultValueFactory = _ => CloudSettings.Default.ConcentrationRatio,
        HelpName = "inverse|printed",
    };

    // Text, since the parser would take the comma of 250,5 for one between thousands.
    private readonly Option<string> _plotMetres = new("--plot-metres")
    {
        Description = "The side of the squares that clear plots are counted in.",
        DefaultValueFactory = _ => $"{CloudSettings.Default.PlotMetres}",
        HelpName = "metres",
    };

    private readonly Option<string[]> _image = new("--image")
    {
        Description = "The scene's image. Repeat it for band files. With no mask, cloud is estimated from every band given.",
        HelpName = "file",
    };

    private readonly Option<string> _output = new("--output")
    {
        Description = "Write one scene's cloud classes, pictures, zones and reports into this folder.",
        HelpName = "folder",
    };

    private readonly Option<bool> _json = new("--json") { Description = "Print a line of JSON for each file." };
    private readonly ImageOptions _imaging = new();

    public static Command Create() => new AssessCommand().Build();

    private Command Build()
    {
        var command = new Command("assess", "Measure local masks and images, with no database.")
        {
            _masks, _format, _maskBand, _metadata, _minObjectPixels, _ratio, _plotMetres,
            _image, _imaging.Bands, _imaging.Nodata, _imaging.Range, _imaging.Settings,
            _output, _json,
        };
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult line)
    {
        var (masks, images, output) = (line.GetValue(_masks) ?? [], line.GetValue(_image) ?? [], line.GetValue(_output));
        if (masks.Length + images.Length == 0)
        {
            throw new InputException("mask", "Name at least one mask file, or an --image.");
        }

        if (output is not null && masks.Length > 1)
        {
            throw new InputException("output", "--output holds the files of one scene. Name one mask at a time.");
        }

        var settings = new CloudSettings
        {
            MinObjectPixels = line.GetValue(_minObjectPixels),
            ConcentrationRatio = line.GetValue(_ratio)!,
            PlotMetres = Numbers.Parse(line.GetValue(_plotMetres)!, "plot_metres"),
        };
        var assessor = new Assessor(
            line.GetValue(_format), line.GetValue(_maskBand), line.GetValue(_metadata) ?? [], settings, images.Length > 0);
        var results = images.Length == 0 ? assessor.Masks(masks) : assessor.WithImage(masks, images, _imaging.Read(line));
        var report = new AssessReport(
            line.InvocationConfiguration.Output, line.InvocationConfiguration.Error, line.GetValue(_json));
        foreach (var result in results)
        {
            report.Add(result);
            if (output is not null)
            {
                result.SaveFiles(output);
            }
        }

        return report.HasFailures ? 1 : 0;
    }
}
