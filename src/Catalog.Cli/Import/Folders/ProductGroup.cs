using System.Security.Cryptography;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import.Folders;

/// <summary>The files that belong to one acquisition, before the best of them are chosen.</summary>
internal sealed class ProductGroup(ProductName? name)
{
    public List<FoundFile> Files { get; } = [];

    public bool HasItem => Item is not null;

    public bool HasMask => Files.Exists(file => file.Kind == FileKind.Mask);

    /// <summary>The days that its name could mean.</summary>
    public IEnumerable<DateOnly> Days =>
        name?.Time is { } time ? [DateOnly.FromDateTime(time.UtcDateTime)] : DatedName.DaysIn(name?.Id ?? "");

    private FoundFile? Item => Files.Find(file => file.Assets is not null);

    /// <summary>Whether a provider's name or metadata shows that the files are of one acquisition.</summary>
    private bool IsProduct => name?.Time is not null || HasItem || Of(FileKind.Metadata).Any();

    /// <summary>A scene for each piece of ground that a mask covers. The files that none needs are reported.</summary>
    /// <param name="maskDays">The days of the source's masks. An image of such a day likely belongs to one of them.</param>
    public List<SceneFiles> Choose(
        IReadOnlySet<DateOnly> maskDays, CompanionFinder companions, ImportOptions options, ImportReport report)
    {
        var masks = ChooseMasks(companions, report);
        var isScene = masks.Count > 0 || IsProduct || (Days.Any() && !maskDays.Overlaps(Days));
        List<SceneFiles> scenes = [];
        foreach (var mask in masks.DefaultIfEmpty())
        {
            // An Item describes the one mask that it lists or lies beside.
            var item = scenes.Count == 0 ? Item : null;
            List<string> metadata = [.. item is null ? [] : new[] { item.Path }, .. Of(FileKind.Metadata)];
            var images = options.SkipImages || !isScene ? [] : ImagesFor(item, mask, isOnlyMask: masks.Count == 1);
            var scene = new SceneFiles(mask?.File.Path ?? metadata.Concat(images).FirstOrDefault() ?? Files[0].Path)
            {
                Name = mask is { StandsAlone: true } ? new(Path.GetFileNameWithoutExtension(mask.File.Name), null, null) : name,
                IdSuffix = mask?.IdSuffix,
                Mask = images.Count == 0 && !options.SkipImages ? WithColours(mask?.File) : mask?.File,
                Images = images,
                Metadata = metadata,
            };
            scenes.Add(scene.WithCompanions(companions));
        }

        var unused = Files.Where(file => file.Kind != FileKind.Mask)
            .ExceptBy(scenes.SelectMany(scene => scene.Paths), file => file.Path);
        foreach (var file in unused)
        {
            report.Skip(file.Path, file.Kind switch
            {
                FileKind.Json => SkipReasons.SecondItem,
                _ when options.SkipImages => SkipReasons.NoImages,
                FileKind.Band => SkipReasons.OtherLayer,
                _ => isScene ? SkipReasons.OtherLayer : SkipReasons.LooseImage,
            });
        }

        return scenes.FindAll(scene => scene.Paths.Any());
    }

    private static bool HaveSameBytes(string first, string second)
    {
        try
        {
            if (LocalPaths.LengthOf(first) is var length && (length == 0 || length != LocalPaths.LengthOf(second)))
            {
                return false;
            }

            using var one = File.OpenRead(first);
            using var other = File.OpenRead(second);
            return SHA256.HashData(one).SequenceEqual(SHA256.HashData(other));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Then it is sent, and fails by itself.
            return false;
        }
    }

    /// <summary>
    /// Two masks of one kind and extent that hold different things: a clip that was not cropped, or another processing.
    /// </summary>
    private static bool AreRivals(Candidate first, Candidate second)
    {
        var (one, other) = (first.File, second.File);
        var isConversion = one.Name != other.Name
            && Path.GetFileNameWithoutExtension(one.Name) == Path.GetFileNameWithoutExtension(other.Name);
        return first.Rank == second.Rank && FormatOf(one) == FormatOf(other) && !isConversion
            && !HaveSameBytes(one.Path, other.Path);

        static MaskFormat? FormatOf(LocalMask mask) => MaskFormats.Suggested(new MaskName(mask.Name)).FirstOrDefault();
    }

    /// <summary>The best mask of each piece of ground. The first is the best of all, and the widest among equals.</summary>
    private List<Candidate> ChooseMasks(CompanionFinder companions, ImportReport report)
    {
        var listed = Item?.Assets?.Mask;
        var found = Files.Where(file => file.Kind == FileKind.Mask && file.Path != listed?.Path)
            .DistinctBy(file => file.Path)
            .Select(file => new Candidate(companions.Complete(LocalMask.At(file.Path)), file.MaskRank ?? int.MaxValue)
            {
                // Files that share a date may well be of different satellites.
                StandsAlone = !IsProduct && !file.IsGeneric,
            })
            .OrderBy(mask => mask.Rank)
            .ThenByDescending(mask => mask.Extent?.Area());
        List<Candidate> chosen = listed is null ? [] : [new(listed, ProductMasks.Rank(listed.Name) ?? -1)];
        foreach (var mask in found)
        {
            var twins = chosen.FindAll(other => !RasterExtent.Differ(other.Extent, mask.Extent));
            var isCovered = mask.Extent is { } extent
                && chosen.Exists(other => other.Rank < mask.Rank && other.Extent?.Covers(extent) == true);
            if (mask.StandsAlone || (twins.Count == 0 && !isCovered))
            {
                chosen.Add(mask);
            }
            else if (!isCovered && twins.TrueForAll(twin => AreRivals(twin, mask)))
            {
                var folderAndName = report.Shown(mask.File.Path).Split(Path.DirectorySeparatorChar).TakeLast(3);
                chosen.Add(mask with { IdSuffix = Hashes.Of(folderAndName)[..8] });
                report.Warn(mask.File.Path, Warnings.Rival);
            }
            else
            {
                var isEqual = twins.Exists(twin => twin.Rank == mask.Rank);
                report.Skip(mask.File.Path, isEqual ? SkipReasons.SameScene : SkipReasons.LesserMask);
            }
        }

        return chosen;
    }

    /// <summary>Those that the Item lists; else those of the mask's ground and folder, as far as that leaves any.</summary>
    private IReadOnlyList<string> ImagesFor(FoundFile? item, Candidate? mask, bool isOnlyMask)
    {
        if (item?.Assets?.Images is { Count: > 0 } listed)
        {
            return listed;
        }

        var images = Of(FileKind.Image).ToList();
        if (mask is null)
        {
            return ImagesToEstimateFrom();
        }

        var extents = images.ToDictionary(path => path, path => LocalMask.At(path).ReadExtent());
        var fitting = images.FindAll(path => !RasterExtent.Differ(extents[path], mask.Extent));
        if (isOnlyMask)
        {
            // A quicklook has no place, and is no reason to pass over the product's bands.
            return ProductImages.Pick(fitting.Exists(path => extents[path] is not null) ? fitting : images);
        }

        var beside = fitting.FindAll(path => Path.GetDirectoryName(path) == Path.GetDirectoryName(mask.File.Path));
        return ProductImages.Pick(beside.Count > 0 ? beside : fitting);
    }

    private IReadOnlyList<string> ImagesToEstimateFrom()
    {
        var named = ProductImages.WithBandsToEstimate([.. Of(FileKind.Image), .. Of(FileKind.Band)], name?.Platform ?? name?.Id);
        var stack = Files.Where(file => file is { Kind: FileKind.Image, Bands.Count: > 0 }).MaxBy(file => file.Bands.Count);
        if (stack is null || named.Count >= stack.Bands.Count)
        {
            return named;
        }

        return [.. named.Where(path => ProductImages.IsTrueColour(Path.GetFileName(path))).Union([stack.Path])];
    }

    private LocalMask? WithColours(LocalMask? mask)
    {
        if (mask is null || Files.Find(file => file.Path == mask.Path) is not { } found)
        {
            return mask;
        }

        return mask with { ColourBands = RasterBands.Colours(found.Bands, name?.Platform ?? DatedName.PlatformIn(mask.Name)) };
    }

    private IEnumerable<string> Of(FileKind kind) => Files.Where(file => file.Kind == kind).Select(file => file.Path).Distinct();

    private sealed record Candidate(LocalMask File, int Rank)
    {
        public RasterExtent? Extent { get; } = File.ReadExtent();

        /// <summary>Whether it is a scene whatever else there is, named as its file is.</summary>
        public bool StandsAlone { get; init; }

        public string? IdSuffix { get; init; }
    }
}
