using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Cli.StacParquet.Reading;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import.Folders;

/// <summary>What a folder holds: products, archives still to be opened, and files of many Items.</summary>
internal sealed record FolderContents(
    IReadOnlyList<SceneFiles> Scenes, IReadOnlyList<string> Archives, IReadOnlyList<string> ItemLists)
{
    /// <summary>NetCDF files, still to be converted.</summary>
    public IReadOnlyList<string> Cubes { get; init; } = [];
}

/// <summary>Walks a folder as it lies. Every file ends up in the contents or in the report.</summary>
internal sealed partial class FolderScan
{
    private readonly ImportOptions _options;
    private readonly ImportReport _report;
    private readonly AllowList _allowed;
    private readonly ProductGrouper _grouper = new();
    private readonly HashSet<string> _visited = [];
    private readonly List<string> _archives = [];
    private readonly List<string> _itemLists = [];
    private readonly List<string> _cubes = [];
    private readonly List<string> _companions = [];
    private readonly CompanionFinder _finder = new();

    /// <summary>Rasters that no name explains. An Item may still list them.</summary>
    private readonly List<string> _unexplained = [];

    private FolderScan(string root, ImportOptions options, ImportReport report)
    {
        _options = options;
        _report = report;
        _allowed = options.Fetch.Allow.And(LocalPaths.ToUri(root));
    }

    /// <param name="path">A full path: a folder, or one file.</param>
    public static FolderContents Run(string path, ImportOptions options, ImportReport report)
    {
        var root = Directory.Exists(path) ? path : Path.GetDirectoryName(path)!;
        var scan = new FolderScan(root, options, report);
        if (root == path)
        {
            scan.Visit(root, []);
        }
        else
        {
            scan._grouper.Add(root, [.. scan.Examine([path])]);
        }

        var groups = scan._grouper.Finish().ToList();
        var maskDays = groups.Where(group => group.HasMask).SelectMany(group => group.Days).ToHashSet();
        var scenes = groups.SelectMany(group => group.Choose(maskDays, scan._finder, options, report)).ToList();
        var used = scenes.SelectMany(scene => scene.Paths).ToHashSet();
        foreach (var raster in scan._unexplained.Where(file => !used.Contains(file)))
        {
            report.Skip(raster, SkipReasons.UnknownRaster);
        }

        foreach (var companion in scan._companions.Where(file => !used.Contains(file)))
        {
            report.Skip(companion, SkipReasons.LooseCompanion);
        }

        return new FolderContents(scenes, scan._archives, scan._itemLists) { Cubes = scan._cubes };
    }

    /// <param name="shared">Metadata of a Sentinel-2 product that holds this tile among others.</param>
    private void Visit(string folder, IReadOnlyList<FoundFile> shared)
    {
        List<FoundFile> files = [.. shared];
        List<string> others = [];
        List<string> granules = [];
        Collect(folder, files, others, granules);
        if (granules is [var only])
        {
            Collect(only, files, others, []);
        }
        else if (granules.Count > 1)
        {
            var product = files.FindAll(file => file.Kind == FileKind.Metadata);
            granules.ForEach(granule => Visit(granule, product));
            files.ExceptBy(product, file => file).ToList().ForEach(file => _report.Skip(file.Path, SkipReasons.OtherLayer));
            files.Clear();
        }

        _grouper.Add(folder, files);
        others.ForEach(other => Visit(other, []));
    }

    /// <summary>Gathers the files of a folder and of the subfolders that are only parts of a product.</summary>
    private void Collect(string folder, List<FoundFile> files, List<string> others, List<string> granules)
    {
        var (paths, subfolders) = List(folder);
        files.AddRange(Examine(paths));
        foreach (var subfolder in subfolders)
        {
            var name = Path.GetFileName(subfolder);
            if (name.Equals("GRANULE", StringComparison.OrdinalIgnoreCase))
            {
                var (loose, tiles) = List(subfolder);
                files.AddRange(Examine(loose));
                granules.AddRange(tiles);
            }
            else if (ProductPart().IsMatch(name))
            {
                Collect(subfolder, files, others, granules);
            }
            else
            {
                others.Add(subfolder);
            }
        }
    }

    private (string[] Files, string[] Folders) List(string folder)
    {
        try
        {
            if (_visited.Add(LocalPaths.Resolve(folder)))
            {
                return (Sorted(Directory.GetFiles(folder)), Sorted(Directory.GetDirectories(folder)));
            }

            _report.Skip(folder, SkipReasons.Link);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _report.Fail(folder, error);
        }

        return ([], []);
    }

    private IEnumerable<FoundFile> Examine(IEnumerable<string> paths) => paths.Select(TryExamine).OfType<FoundFile>();

    private FoundFile? TryExamine(string path)
    {
        try
        {
            return Examine(path, FileKinds.Of(Path.GetFileName(path)));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            _report.Fail(path, error);
            return null;
        }
    }

    private FoundFile? Examine(string path, FileKind kind) => kind switch
    {
        FileKind.Metadata => new FoundFile(path, kind),
        FileKind.Mask or FileKind.Image or FileKind.Band or FileKind.OtherLayer or FileKind.UnknownRaster =>
            ExamineRaster(path, kind),
        FileKind.Archive or FileKind.Ndjson or FileKind.Parquet or FileKind.Json or FileKind.Cube
            when LocalPaths.LengthOf(path) == 0 =>
            throw new InputException(path, $"{path} is missing or empty."),
        FileKind.Archive => SetAside(_archives, path),
        FileKind.Ndjson => SetAside(_itemLists, path),
        FileKind.Parquet => ExamineParquet(path),
        FileKind.Json => ExamineJson(path),
        FileKind.Text when LocalPaths.LengthOf(path) > 0 && FileKinds.OpensAsMetadata(path) =>
            new FoundFile(path, FileKind.Metadata),
        FileKind.Cube => SetAside(_cubes, path),
        FileKind.Companion => SetAside(_companions, path),
        FileKind.Table => Skip(path, SkipReasons.Table),
        _ => Skip(path, SkipReasons.NotNeeded),
    };

    /// <summary>A stack may hold a mask, whatever its file is called.</summary>
    private FoundFile? ExamineRaster(string path, FileKind kind)
    {
        var bands = RasterBands.MayBeNamed(path) ? RasterBands.NamesIn(path) : [];
        var isMask = kind == FileKind.Mask || RasterBands.MaskRank(bands) is not null || HasStatedBand(bands, kind)
            || (kind == FileKind.UnknownRaster && _options.SaysWhatMasksAre);
        if (isMask)
        {
            return new FoundFile(path, FileKind.Mask) { Bands = bands };
        }

        return kind switch
        {
            _ when RasterBands.AreSpectral(bands, Path.GetFileName(path)) => new(path, FileKind.Image) { Bands = bands },
            FileKind.Image or FileKind.Band => new FoundFile(path, kind),
            FileKind.OtherLayer => Skip(path, SkipReasons.OtherLayer),
            _ => SetAside(_unexplained, path),
        };
    }

    /// <summary>A number does not make a mask of a single band, or of one of an image's colours.</summary>
    private bool HasStatedBand(List<string> bands, FileKind kind) => int.TryParse(_options.MaskBand, out var number)
        ? bands.Count >= number && bands.Count > (kind == FileKind.Image ? 3 : 1)
        : bands.Contains(_options.MaskBand, StringComparer.OrdinalIgnoreCase);

    /// <summary>Field boundaries and other tables may lie among the scenes.</summary>
    private FoundFile? ExamineParquet(string path)
    {
        using var reader = new StacParquetReader(path);
        return reader.Lacks() is null ? SetAside(_itemLists, path) : Skip(path, SkipReasons.OtherParquet);
    }

    private FoundFile? ExamineJson(string path)
    {
        var json = ItemFiles.ReadDocument(path, _options.CodePage);
        return json switch
        {
            JsonObject item when SceneMetadata.IsItem(item) =>
                new(path, FileKind.Json, LocalAssets.Of(item, LocalPaths.ToUri(path), _allowed, _finder)),
            _ when json is null || ElementsOf(json).Any(SceneMetadata.IsItem) => SetAside(_itemLists, path),
            _ when json.Member("stac_version") is not null => Skip(path, SkipReasons.Catalog),
            _ when json.Member("properties").Member("acquired") is not null || FileKinds.OpensAsMetadata(path) =>
                new(path, FileKind.Metadata),
            _ => Skip(path, SkipReasons.UnknownMetadata),
        };
    }

    private static IEnumerable<JsonNode?> ElementsOf(JsonNode json) =>
        (json.Member("features") ?? json.Member("items") ?? json) switch
        {
            JsonArray list => list,
            JsonObject map when map != json => map.Select(member => member.Value),
            _ => [],
        };

    private static string[] Sorted(string[] paths) => [.. paths.Order(StringComparer.Ordinal)];

    private static FoundFile? SetAside(List<string> list, string path)
    {
        list.Add(path);
        return null;
    }

    private FoundFile? Skip(string path, string reason)
    {
        _report.Skip(path, reason);
        return null;
    }

    [GeneratedRegex("^(img_data|qi_data|aux_data|qi|auxiliary|preview|masks|r[126]0m)$", RegexOptions.IgnoreCase)]
    private static partial Regex ProductPart();
}
