using System.CommandLine;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Imaging;

namespace Catalog.Cli.Compare;

/// <summary>The options that say how to read an image, which every command that reads one shares.</summary>
internal sealed class ImageOptions
{
    private const int MaxSettingsBytes = 1 << 20;

    public Option<string> Bands { get; } =
        new("--bands") { Description = "Which bands of a multi-band file to read, red first, such as 4,3,2.", HelpName = "list" };

    public Option<double?> Nodata { get; } =
        new("--nodata") { Description = "The value of missing samples, in place of the file's own tag.", HelpName = "value" };

    public Option<string> Range { get; } =
        new("--range") { Description = "The sample values that become 0 and 255, such as 0,4000.", HelpName = "min,max" };

    public Option<string> Settings { get; } =
        new("--image-settings") { Description = "A collection's imaging settings, as a JSON file.", HelpName = "file" };

    /// <summary>A file, or band files joined by commas.</summary>
    public static ImageFile[] Files(string argument) =>
        Array.ConvertAll(File.Exists(argument) ? [argument] : argument.Split(','), path => Existing(path, "image"));

    public static ImageFile Existing(string path, string field) =>
        File.Exists(path) ? ImageFile.At(path) : throw new InputException(field, $"There is no file {Quoting.Quote(path)}.");

    public static double[]? NumberList(string? text, string field) =>
        text?.Split(',', StringSplitOptions.TrimEntries)
            .Select(number => Numbers.Parse(number, field, decimalComma: false))
            .ToArray();

    /// <summary>Writes a result where the user asked for it, making the folder if need be.</summary>
    public static void Save(string path, ReadOnlySpan<byte> content)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllBytes(path, content);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw IoFaults.Unwritable("output", Quoting.Quote(path), error);
        }
    }

    /// <summary>
    /// The settings file, if any, with the other options laid over it. Options that a command does not offer are unset.
    /// </summary>
    public ImagingSettings Read(ParseResult line)
    {
        var settings = line.GetValue(Settings) is { } path ? ReadSettings(path) : ImagingSettings.Default;
        var bands = NumberList(line.GetValue(Bands), "--bands")?.Select(band => double.IsInteger(band) ? (int)band : 0).ToList();
        var range = NumberList(line.GetValue(Range), "--range") switch
        {
            null => settings.Range,
            [var min, var max] => new(min, max),
            _ => throw new InputException("range", "--range takes two numbers, such as 0,4000."),
        };
        var nodata = line.GetValue(Nodata) ?? settings.Nodata;
        return (settings with { Bands = bands ?? settings.Bands, Range = range, Nodata = nodata }).Validated();
    }

    private static ImagingSettings ReadSettings(string path) =>
        new FileInfo(path) is { Exists: true, Length: <= MaxSettingsBytes }
            ? ImagingSettings.Parse(TextDecoder.Decode(File.ReadAllBytes(path), path))
            : throw new InputException("image-settings", $"{Quoting.Quote(path)} does not exist, or is too large.");
}
