using System.Collections.Concurrent;
using Catalog.Cli.Import.Folders;
using Catalog.Cli.Import.Manifests;
using Catalog.Cli.Import.Sending;
using Catalog.Cli.Remote;
using Catalog.Cli.StacParquet;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>
/// Works through one source. What fails is reported and passed over; only a service that is gone or refuses us ends the run.
/// </summary>
internal sealed class ImportRun(
    ImportOptions options, SceneSender sender, Journal journal, ImportReport report, CancellationToken cancellation)
{
    /// <summary>An order of products is an archive of archives. The limit also ends an archive that holds itself.</summary>
    private const int MaxArchiveDepth = 2;

    private readonly SceneBuilder _builder = new(options, report);
    private readonly CompanionFinder _companions = new();

    /// <summary>The source and files of each id so far, so that no scene silently replaces another.</summary>
    private readonly Dictionary<string, IdHolder> _ids = [];

    /// <summary>
    /// Scenes that the service has, from this run or an earlier one. Those of long lists are kept only for waiting.
    /// </summary>
    public ConcurrentQueue<SentScene> Stored { get; } = new();

    /// <summary>Whether an error is the fault of one file or row.</summary>
    public static bool IsAboutSource(Exception error) =>
        error is (InputException and not ServiceException) or IOException or InvalidDataException or UnauthorizedAccessException;

    /// <summary>Changes when the file does.</summary>
    public static string Fingerprint(string path) =>
        new FileInfo(LocalPaths.Resolve(path)) is { Exists: true } file
            ? $"{path}|{file.Length}|{file.LastWriteTimeUtc.Ticks}"
            : path;

    public async Task RunAsync(Action<double?> progress)
    {
        try
        {
            await TryAsync(options.Source, () => ImportSourceAsync(progress));
            await sender.FlushAsync();
            progress(1);
        }
        finally
        {
            await sender.AbandonAsync();
        }
    }

    private Task ImportSourceAsync(Action<double?> progress)
    {
        if (options.Address is { } address)
        {
            if (ItemLayout.IsFileName(address.AbsolutePath))
            {
                throw new InputException("source", "Parquet is read from this machine only. Download the file, and import that.");
            }

            return Lists(options.Fetch.Allow.And(new Uri(address, "/"))).ImportCatalogAsync(address, progress);
        }

        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Source));
        if (!Path.Exists(path))
        {
            throw new InputException("source", $"{options.Source} is not a folder, a file or a web address.");
        }

        FileKind? kind = Directory.Exists(path) ? null : FileKinds.OfSource(path, options.CodePage);
        return kind switch
        {
            FileKind.Table => ImportAsync(new(Manifest.Read(path, options, report), [], []), null, progress),
            FileKind.Catalog => Lists(AllowedBeside(path)).ImportCatalogAsync(LocalPaths.ToUri(path), progress),
            FileKind.Ndjson or FileKind.Parquet => ImportAsync(new([], [], [path]), null, progress),
            _ => ImportAsync(FolderScan.Run(path, options, report), null, progress),
        };
    }

    private async Task ImportAsync(FolderContents contents, Unpacking? within, Action<double?> progress)
    {
        double total = contents.Scenes.Count + contents.Archives.Count + contents.Cubes.Count + contents.ItemLists.Count;
        var done = 0;

        // Lists come first, so that an Item in one does not replace what the same scene's own files say.
        await EachAsync(contents.ItemLists, path => path, ImportListAsync);
        await EachAsync(contents.Cubes, path => path, path => ImportCubeAsync(path, within, Partly));
        await EachAsync(contents.Scenes, scene => scene.Source, scene => ImportSceneAsync(scene, within));
        await EachAsync(contents.Archives, path => path, path => ImportArchiveAsync(path, within, Partly));

        void Partly(double? share) => progress((done + (share ?? 0)) / total);

        Task ImportListAsync(string path) => Lists(AllowedBeside(path)).ImportFileAsync(path, within is not null, Partly);

        async Task EachAsync<T>(IEnumerable<T> pieces, Func<T, string> source, Func<T, Task> import)
        {
            foreach (var piece in pieces)
            {
                cancellation.ThrowIfCancellationRequested();
                await TryAsync(source(piece), () => import(piece));
                progress(++done / total);
            }
        }
    }

    private async Task ImportSceneAsync(SceneFiles files, Unpacking? within)
    {
        files = files.WithCompanions(_companions);
        var extent = files.Mask?.ReadExtent();
        var facts = $"{files.Name}{files.IdSuffix}|{files.Mask?.Format}{files.Mask?.Band}|{files.Stated?.ToJsonString()}";
        var key = KeyOf(within, files.Paths, facts);
        if (WasSent(key, files.Source, within, extent) || _builder.Build(files, within is not null) is not { } scene)
        {
            return;
        }

        // A bare copy of a scene's metadata may come first. Its files are still wanted.
        var id = IdFor(scene, extent);
        if (_ids.TryGetValue(id, out var first) && (first.HasFiles || !scene.HasFiles || files.Stated is not null))
        {
            if (files.Stated is not null || scene.Mask is not null)
            {
                throw new InputException(
                    "id", $"Its id {Quoting.Quote(id)} is taken by {first.Source}. A manifest can give each an id of its own.");
            }

            files.Paths.ToList().ForEach(path => report.Skip(path, SkipReasons.SameScene));
            return;
        }

        // What was sent first under an id must arrive first.
        if (_ids.ContainsKey(scene.Id))
        {
            await sender.FlushAsync();
        }

        _ids[id] = new(report.Shown(files.Source), scene.HasFiles, extent);
        if (options.DryRun)
        {
            scene.Item["id"] = id;
        }

        await sender.SendAsync(scene, sent =>
        {
            Remember(sent with { Extent = extent }, within);
            journal.Record(new(key, [sent]));
        });
    }

    /// <summary>The id that the service will give a scene, going by those of this import alone.</summary>
    private string IdFor(SceneUpload scene, RasterExtent? extent)
    {
        if (!scene.MayBeClip || extent is null)
        {
            return scene.Id;
        }

        var clipId = Identifiers.WithFingerprint(scene.Id, extent.Edges());
        var isClip = _ids.ContainsKey(clipId) || RasterExtent.Differ(_ids.GetValueOrDefault(scene.Id)?.Extent, extent);
        return isClip ? clipId : scene.Id;
    }

    private async Task ImportArchiveAsync(string path, Unpacking? within, Action<double?> progress)
    {
        // Release 1.0.0 passed over clips and companions, so what it sent of an archive is not all.
        var key = KeyOf(within, [path], "with clips");
        if (WasSent(key, path, within))
        {
            return;
        }

        if (within?.Depth >= MaxArchiveDepth)
        {
            throw new InputException(
                path, $"{path} lies more than {MaxArchiveDepth} archives deep. Unpack the outer ones first.");
        }

        await sender.FlushAsync();
        var failuresBefore = report.Failures;
        using var archive = UnpackedArchive.Open(path, within?.Archive, options, report);
        var contents = FolderScan.Run(archive.Folder, options, report);
        await ImportTemporaryAsync(contents, new Unpacking(archive, key, within), failuresBefore, progress);
    }

    private async Task ImportCubeAsync(string path, Unpacking? within, Action<double?> progress)
    {
        var key = KeyOf(within, [path], "");
        if (WasSent(key, path, within))
        {
            return;
        }

        await sender.FlushAsync();
        var failuresBefore = report.Failures;
        using var scratch = new ScratchFolder();
        report.Alias(scratch.Path, path);
        try
        {
            var contents = new FolderContents(CubeScenes.Convert(path, scratch.Path, options, report), [], []);
            await ImportTemporaryAsync(contents, new Unpacking(null, key, within), failuresBefore, progress);
        }
        finally
        {
            report.Alias(scratch.Path, null);
        }
    }

    /// <summary>Sends files that are about to be deleted, and notes their origin as done if nothing in it has failed.</summary>
    private async Task ImportTemporaryAsync(
        FolderContents contents, Unpacking unpacking, long failuresBefore, Action<double?> progress)
    {
        try
        {
            await ImportAsync(contents, unpacking, progress);
            await sender.FlushAsync();
        }
        finally
        {
            await sender.AbandonAsync();
        }

        if (report.Failures == failuresBefore && contents.ItemLists.Count == 0 && !unpacking.Stored.IsEmpty)
        {
            journal.Record(new(unpacking.Key, [.. unpacking.Stored]));
        }
    }

    private bool WasSent(string key, string source, Unpacking? within, RasterExtent? extent = null)
    {
        var scenes = journal.Find(key)?.Scenes;
        foreach (var scene in (scenes ?? []).Select(scene => scene with { Extent = extent ?? scene.Extent }))
        {
            _ids[scene.Id] = new(report.Shown(source), scene.HasFiles, scene.Extent);
            Remember(scene, within);
            report.AddUnchanged(1);
        }

        return scenes is not null;
    }

    private void Remember(SentScene scene, Unpacking? within)
    {
        Stored.Enqueue(scene);
        for (var archive = within; archive is not null; archive = archive.Outer)
        {
            archive.Stored.Enqueue(scene);
        }
    }

    /// <summary>Unpacked files are new each time, so their archive stands for them.</summary>
    private string KeyOf(Unpacking? within, IEnumerable<string> paths, string facts)
    {
        var files = paths.Select(path => within is null ? Fingerprint(path) : report.Shown(path));
        return Hashes.Of([options.Interpretation, facts, within?.Key, .. files]);
    }

    private AllowList AllowedBeside(string file) => options.Fetch.Allow.And(LocalPaths.ToUri(Path.GetDirectoryName(file)!));

    private ItemImport Lists(AllowList allowed) =>
        new(options with { Fetch = options.Fetch with { Allow = allowed } }, sender, journal, report, Stored, cancellation);

    private async Task TryAsync(string source, Func<Task> import)
    {
        try
        {
            await import();
        }
        catch (Exception error) when (IsAboutSource(error))
        {
            report.Fail(source, error);
        }
    }

    private sealed record IdHolder(string Source, bool HasFiles, RasterExtent? Extent);

    /// <summary>An archive or a NetCDF file that is being imported, and the scenes that have come from it.</summary>
    private sealed record Unpacking(UnpackedArchive? Archive, string Key, Unpacking? Outer)
    {
        public int Depth => 1 + (Outer?.Depth ?? 0);

        public ConcurrentQueue<SentScene> Stored { get; } = new();
    }
}
