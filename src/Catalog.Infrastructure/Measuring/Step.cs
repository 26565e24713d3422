using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Sources;

namespace Catalog.Infrastructure.Measuring;

/// <summary>One step of measuring a scene: when it applies, what it depends on, and where it waits for a worker.</summary>
internal sealed class Step
{
    /// <summary>The kind of lock that a worker holds on a scene while it downloads its mask.</summary>
    public const string DownloadLock = "download/";

    /// <summary>Downloads the mask that an Item links to.</summary>
    public static Step Fetch { get; } = new()
    {
        Name = "fetch",
        LaneFor = _ => Lane.Fetch,
        InputsHash = LinkedMask,
        IsRepeatable = false,
        IsDownload = true,
    };

    /// <summary>P, K and all else that comes from the mask, or from an estimate of it.</summary>
    public static Step Cloud { get; } = new()
    {
        Name = "cloud",
        // An estimate decodes a whole image, and must not hold up the masks.
        LaneFor = hasMask => hasMask ? Lane.Cloud : Lane.Image,
        InputsHash = (scene, _) => PlacedMask(scene) ?? EstimateInputs(scene),
        RoleRead = FileRoles.Mask,
    };

    /// <summary>The metrics that come from the image.</summary>
    public static Step Image { get; } = new()
    {
        Name = "image",
        LaneFor = _ => Lane.Image,
        InputsHash = (scene, _) => Images(scene),
        RoleRead = FileRoles.Image,
    };

    public static IReadOnlyList<Step> All { get; } = [Fetch, Cloud, Image];

    /// <summary>It is stored in measurements and queued jobs, so it must stay as it is.</summary>
    public required string Name { get; init; }

    /// <summary>The step's queues, given whether the scene has a mask.</summary>
    public required Func<bool, Lane> LaneFor { get; init; }

    /// <summary>A fingerprint of all that the step reads of a scene; null when the step does not apply to it.</summary>
    public required Func<Scene, RemoteMasks, string?> InputsHash { get; init; }

    /// <summary>The role of the uploads that the step's success proves readable.</summary>
    public string? RoleRead { get; init; }

    /// <summary>Whether reprocessing does the step again even though it succeeded.</summary>
    public bool IsRepeatable { get; init; } = true;

    /// <summary>
    /// A download decodes nothing and mostly waits. It gets no job, which would hold a thread: workers look for pending ones.
    /// </summary>
    public bool IsDownload { get; init; }

    public static Step Named(string name) => All.Single(step => step.Name == name);

    public Measurement? MeasurementOf(Scene scene) => scene.Measurements.Find(measurement => measurement.Step == Name);

    /// <summary>An uploaded mask goes before a linked one.</summary>
    private static string? LinkedMask(Scene scene, RemoteMasks remoteMasks)
    {
        var promised = Fetch.MeasurementOf(scene)?.InputsHash;
        return scene.HasUploadedMask || (promised is null && remoteMasks.AllowsNothing)
            ? null
            : remoteMasks.Fingerprint(scene.ReadSource(), promised);
    }

    private static string? PlacedMask(Scene scene)
    {
        if (scene.Mask is not { } mask)
        {
            return null;
        }

        // A mask with no band and no companions must keep its fingerprint, or the next edit would have it measured again.
        var companions = scene.Inputs(FileRoles.MaskCompanion).Select(file => $"{file.Sha256} {file.FileName}");
        var more = companions.Append(mask.MaskBand).OfType<string>();
        return Hashes.Of([mask.Sha256, mask.FileName, mask.MaskFormat, .. Placement(scene.ReadSource()), .. more]);
    }

    /// <summary>The images, and all else in the Item that tells their bands and the light on them.</summary>
    private static string? EstimateInputs(Scene scene)
    {
        if (Images(scene) is not { } images)
        {
            return null;
        }

        var item = scene.ReadSource();
        string[] names = ["platform", "view:sun_elevation", BandCalibration.Property];
        var assets = scene.Inputs(FileRoles.Image).Select(image => ItemAsset.Find(item, image.FileName)?.Summary);
        string[] parts = [.. names.Select(name => item["properties"]![name]?.ToJsonString()).Concat(assets).OfType<string>()];
        return parts.Length == 0 ? images : Hashes.Of([images, .. parts]);
    }

    private static string? Images(Scene scene)
    {
        string[] parts = [.. scene.Inputs(FileRoles.Image).SelectMany(image => new[] { image.Sha256, image.FileName })];
        if (parts.Length == 0)
        {
            return null;
        }

        // Only a scale that the names alone do not give counts, so that other images keep their fingerprint.
        var item = scene.ReadSource();
        var scales =
            from image in scene.Inputs(FileRoles.Image)
            let scale = ReflectanceScale.Of(image.FileName, products: [], item)
            where scale != ReflectanceScale.Of(image.FileName, products: [])
            select FormattableString.Invariant($"{scale?.Scale} {scale?.Offset} {scale?.IsOffsetKnown}");
        return Hashes.Of([.. parts, .. scales]);
    }

    /// <summary>
    /// The footprint is the valid area of formats that mark no fill, and proj: fields place a mask that has no CRS.
    /// </summary>
    private static IEnumerable<string?> Placement(JsonObject item) => item["assets"]!.AsObject()
        .Select(asset => asset.Value)
        .Prepend(item["properties"])
        .SelectMany(owner => owner!.AsObject().Where(member => member.Key.StartsWith("proj:", StringComparison.Ordinal)))
        .Select(member => member.Value)
        .Prepend(item["geometry"])
        .Select(value => value?.ToJsonString());
}
