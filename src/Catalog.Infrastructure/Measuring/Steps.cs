using System.Text;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Infrastructure.Measuring;

/// <summary>The steps of measuring a scene, and what each depends on.</summary>
internal static class Steps
{
    /// <summary>Downloads the mask that an Item links to.</summary>
    public const string Fetch = "fetch";

    /// <summary>P, K and all else that comes from the mask.</summary>
    public const string Cloud = "cloud";

    /// <summary>The metrics that come from the image.</summary>
    public const string Image = "image";

    /// <param name="hasMask">Without one, the cloud step decodes a whole image, and must not hold up the others.</param>
    public static string QueueOf(string step, bool hasMask = true) => step switch
    {
        Fetch => Queues.Fetch,
        Cloud when hasMask => Queues.Cloud,
        _ => Queues.Image,
    };

    /// <summary>The role of the uploads that a step's success proves readable.</summary>
    internal static string? RoleReadBy(string step) => step switch
    {
        Cloud => FileRoles.Mask,
        Image => FileRoles.Image,
        _ => null,
    };

    /// <summary>The steps that apply to a scene as it stands, each with a fingerprint of its inputs.</summary>
    internal static IEnumerable<(string Step, string InputsHash)> Of(Scene scene, RemoteMasks remoteMasks)
    {
        var mask = scene.Mask;
        string[] images = [.. scene.Inputs(FileRoles.Image).SelectMany(image => new[] { image.Sha256, image.FileName })];
        if (mask is null or { Step: Fetch }
            && remoteMasks.Find(Encoding.UTF8.GetBytes(scene.Source ?? scene.Document)) is { } href)
        {
            yield return (Fetch, Hashes.Of(href));
        }

        if (mask is not null)
        {
            yield return (Cloud, Hashes.Of([mask.Sha256, mask.FileName, mask.MaskFormat, .. Placement(scene.ReadSource())]));
        }
        else if (images.Length > 0)
        {
            yield return (Cloud, Hashes.Of(images));
        }

        if (images.Length > 0)
        {
            yield return (Image, Hashes.Of(images));
        }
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
