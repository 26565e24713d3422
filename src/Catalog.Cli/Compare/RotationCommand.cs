using System.CommandLine;
using System.Text;
using Catalog.Domain;
using Catalog.Domain.Imaging.Rotation;
using Catalog.Infrastructure.Imaging;

namespace Catalog.Cli.Compare;

internal sealed class RotationCommand
{
    private readonly Argument<string> _original = new("original")
    {
        Description = "A file, or three band files joined by commas.",
    };

    private readonly Argument<string?> _rotated = new("rotated")
    {
        Description = "The original after rotation about its centre. Leave it out to compare resampling methods over angles.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _angles = new("--angles")
    {
        Description = "The sweep's angles in degrees, such as 10,30,45.",
        HelpName = "list",
    };

    private readonly Option<string> _plot = new("--plot") { Description = "Save the sweep's plot as SVG.", HelpName = "file" };
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON." };
    private readonly ImageOptions _image = new();

    public static Command Create() => new RotationCommand().Describe();

    private Command Describe()
    {
        var command = new Command("rotation", "Measure what rotation did to an image, or would do with each kind of resampling.")
        {
            _original, _rotated, _angles, _plot, _image.Bands, _image.Nodata, _image.Range, _json,
        };
        command.SetAction(line => (line.GetValue(_rotated) is null ? (Action<ParseResult>)Sweep : Pair)(line));
        return command;
    }

    private void Pair(ParseResult line)
    {
        if ((line.GetValue(_angles) ?? line.GetValue(_plot) ?? line.GetValue(_image.Range)) is not null)
        {
            throw new InputException("rotated", "--angles, --plot and --range belong to a sweep, which takes one image.");
        }

        var settings = _image.Read(line);
        using var original = RasterImage.Open(ImageOptions.Files(line.GetRequiredValue(_original)), "original image", settings);
        using var rotated = RasterImage.Open(ImageOptions.Files(line.GetValue(_rotated)!), "rotated image", settings);
        var distance = RotationDistance.Of(original, rotated);
        if (line.GetValue(_json))
        {
            line.InvocationConfiguration.Output.WriteJson(distance.ToJson());
            return;
        }

        var output = line.InvocationConfiguration.Output;
        output.WriteScores([("dist_abs", distance.DistAbs), ("dist_sqrt", distance.DistSqrt)]);
        output.WriteLine($"\n{"Invariant",-9} {"Original",14} {"Rotated",14}");
        foreach (var (i, value) in distance.Original.Index())
        {
            output.WriteLine($"{i,-9} {value,14:0.000000e+0} {distance.Rotated[i],14:0.000000e+0}");
        }
    }

    private void Sweep(ParseResult line)
    {
        var angles = ImageOptions.NumberList(line.GetValue(_angles), "--angles") ?? RotationSweep.DefaultAngles;
        RotationSweep.CheckAngles(angles);
        using var image = StagedImage.Open(ImageOptions.Files(line.GetRequiredValue(_original)), _image.Read(line));
        var sweep = RotationSweep.Of(image, angles);
        if (line.GetValue(_plot) is { } path)
        {
            ImageOptions.Save(path, Encoding.UTF8.GetBytes(sweep.Plot()));
        }

        var output = line.InvocationConfiguration.Output;
        if (line.GetValue(_json))
        {
            output.WriteJson(sweep.ToJson());
            return;
        }

        output.WriteLine($"{"Angle",7}  {"Resampling",-10} {"DistAbs",10} {"DistSqrt",10} {"PSNR back",10} {"SSIM back",10}");
        foreach (var trial in sweep.Trials)
        {
            output.WriteLine(
                $"{trial.Angle,7}  {trial.Resampling,-10} {trial.DistAbs.Value,10:0.000e+0} {trial.DistSqrt.Value,10:0.000e+0} "
                + $"{trial.Psnr.Value,10:F2} {trial.Ssim.Value,10:F4}");
        }

        var reasons = sweep.Trials.SelectMany(trial => new[] { trial.DistAbs.Reason, trial.Psnr.Reason, trial.Ssim.Reason });
        foreach (var reason in reasons.OfType<string>().Distinct())
        {
            output.WriteLine($"Blank: {reason}");
        }
    }
}
