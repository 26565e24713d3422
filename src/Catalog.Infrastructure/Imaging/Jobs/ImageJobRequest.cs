using System.Text.Json;
using System.Text.Json.Serialization;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Similarity;

namespace Catalog.Infrastructure.Imaging.Jobs;

/// <summary>A stored scene, whose image is read with its collection's settings.</summary>
internal sealed record SceneReference(string Collection, string Id);

/// <summary>
/// What an image job is to do. It is stored, so names and members must stay as they are. Where a scene is null, the job has
/// uploaded files under that member's name.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ComparisonRequest), "comparison")]
[JsonDerivedType(typeof(RotationRequest), "rotation")]
[JsonDerivedType(typeof(CompressionRequest), "compression")]
[JsonDerivedType(typeof(CalibrationRequest), "calibration")]
internal abstract record ImageJobRequest
{
    public static ImageJobRequest Parse(string json) => JsonSerializer.Deserialize<ImageJobRequest>(json, ImagingJson.Options)!;

    public string ToJson() => JsonSerializer.Serialize(this, ImagingJson.Options);
}

internal sealed record ComparisonRequest(
    SceneReference? Reference = null,
    SceneReference? Test = null,
    double? Peak = null,
    double Order = Comparison.DefaultOrder,
    double? Nodata = null) : ImageJobRequest;

/// <summary>A pair if there is a rotated image, and otherwise a sweep over angles.</summary>
internal sealed record RotationRequest(
    SceneReference? Original = null,
    SceneReference? Rotated = null,
    IReadOnlyList<double>? Angles = null,
    double? Nodata = null) : ImageJobRequest;

internal sealed record CompressionRequest(SceneReference Scene, string Codec) : ImageJobRequest;

/// <param name="Sample">The ids of the scenes to test.</param>
internal sealed record CalibrationRequest(string Collection, IReadOnlyList<string> Sample) : ImageJobRequest;
