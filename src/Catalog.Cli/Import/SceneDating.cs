using System.Text.RegularExpressions;
using Catalog.Cli.Import.Folders;
using Catalog.Domain.Providers;

namespace Catalog.Cli.Import;

/// <summary>Dates a scene that no provider's name, metadata or manifest does: by its file's name, or else a folder's.</summary>
internal sealed partial class SceneDating(ImportOptions options, ImportReport report)
{
    public const string Remedy =
        "Put the one date in its name, as in 2024-05-31, or list it in a manifest with a datetime.";

    private const string AmbiguityRemedy = $"{Remedy} For a swapped day and month, pass --date-order.";

    /// <returns>The name as it was, when nothing dates it.</returns>
    public ProductName Date(ProductName name, SceneFiles files)
    {
        var path = files.Mask?.Path ?? (files.Images is [var image, ..] ? image : null);
        if (Parse(path is null ? name.Id : Path.GetFileNameWithoutExtension(path)) is { } own)
        {
            return own with { Id = name.Id };
        }

        foreach (var folder in path is null ? [] : FoldersAbove(path))
        {
            if (ProductName.Parse(folder) is { } product)
            {
                return Within(product, folder, name);
            }

            if (!NotAcquisition().IsMatch(folder) && Parse(folder) is { } dated)
            {
                report.Warn(files.Source, Warnings.DatedByFolder);
                return Within(dated, folder, name);
            }
        }

        return name;
    }

    /// <summary>The folder of each day may hold a file of the same name.</summary>
    private static ProductName Within(ProductName dated, string folder, ProductName name) =>
        name.Id == folder ? dated : dated with { Id = $"{dated.Id}_{name.Id}" };

    private ProductName? Parse(string name) => DatedName.Parse(name, AmbiguityRemedy, options.DateOrder);

    /// <summary>Nearest first, up to the source's own. An archive counts as a folder, and so does 2024/5/31.</summary>
    private IEnumerable<string> FoldersAbove(string path)
    {
        var source = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Source));
        var top = Directory.Exists(source) ? source : Path.GetDirectoryName(source)!;
        var relative = Path.GetRelativePath(Path.GetDirectoryName(top) ?? top, Path.GetDirectoryName(report.Shown(path))!);
        var joined = DayAsFolders().Replace(relative.Replace(Path.DirectorySeparatorChar, '/'), "$1-$2-$3");
        return joined.Split('/').Reverse().Select(FileKinds.WithoutArchiveExtension);
    }

    [GeneratedRegex("(?<=^|/)([0-9]{4})/([0-9]{1,2})/([0-9]{1,2})(?=/|$)")]
    private static partial Regex DayAsFolders();

    /// <summary>Google Drive names a zip for the day of its download.</summary>
    [GeneratedRegex(@"download|backup|(?<![a-z])order|-[0-9]{8}T[0-9]{6}Z-([0-9]+-)?[0-9]{3}$", RegexOptions.IgnoreCase)]
    private static partial Regex NotAcquisition();
}
