using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Masks;

namespace Catalog.Infrastructure.Imaging;

/// <summary>The 8-bit image encoded whole at its advised setting, with deviations measured on that very file.</summary>
internal sealed record AdvisedFile(string Extension, string MediaType, JsonObject Summary)
{
    /// <exception cref="InputException">The image is too small or too empty for advice.</exception>
    public static AdvisedFile Write(
        StagedImage image, RunMask? clouds, Codec codec, string path, CancellationToken stop = default)
    {
        var scene = image.ToScene(clouds, stop);
        if (scene.Fragments.Areas.Count == 0)
        {
            throw new InputException("image", CompressionAdvice.WhyNone(image));
        }

        var calibrated = scene.Settings.LookUp(codec, scene.Interpixel.Value);
        var setting = calibrated ?? scene.TestCompression(codec)!.Setting;
        var encoder = ImageEncoder.All.First(encoder => encoder.Codec == codec);
        encoder.Write(image, image.Grid, setting, path);

        using var written = StagedImage.Open([ImageFile.At(path)], ImagingSettings.Default, stop);
        var deviations = scene.Fragments.Deviations(written.Read);
        var (extension, mediaType) = encoder.FormatAt(setting);
        return new(extension, mediaType, new()
        {
            ["codec"] = codec.Name,
            ["setting"] = setting,
            ["lossless"] = setting == codec.Lossless,
            ["source"] = calibrated is null ? "test" : "table",
            ["bytes"] = new FileInfo(path).Length,
            ["uncompressed_bytes"] = image.Bounds.Area * image.Bands,
            ["deviations"] = ImagingJson.ToNode(deviations),
            ["tolerances"] = ImagingJson.ToNode(scene.Settings.Tolerances),
            ["within_tolerance"] = HuInvariants.AreWithin(deviations, scene.Settings.Tolerances),
            ["image"] = image.Describe(),
        });
    }
}
