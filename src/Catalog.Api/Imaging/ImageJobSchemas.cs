using Catalog.Api.OpenApi;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Rotation;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Imaging.Jobs;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Imaging;

/// <summary>What image jobs are asked and what they find. The API serves both as the JSON that is stored.</summary>
internal static class ImageJobSchemas
{
    public static void AddTo(Components components)
    {
        components.Record<ComparisonRequest>().With(new() { ["kind"] = Choice("comparison") });
        components.Record<RotationRequest>().With(new() { ["kind"] = Choice("rotation") });
        components.Record<CompressionRequest>().With(new() { ["kind"] = Choice("compression"), ["codec"] = Codecs() });
        components.Record<CalibrationRequest>().With(new() { ["kind"] = Choice("calibration") });
        string[] requests =
            [nameof(ComparisonRequest), nameof(RotationRequest), nameof(CompressionRequest), nameof(CalibrationRequest)];

        components.Record<Resampling>();
        var results = new Dictionary<string, OpenApiSchema>
        {
            ["ComparisonResult"] = Scores("mse", "rmse", "max_deviation", "psnr", "minkowski", "ssim", "ms_ssim", "uqi", "vifp")
                .With(new() { ["peak"] = Number() }),
            ["RotationResult"] = Scores("dist_abs", "dist_sqrt")
                .With(new() { ["original_invariants"] = ListOf(Number()), ["rotated_invariants"] = ListOf(Number()) }),
            ["RotationSweepResult"] = Sweep(),
            ["CompressionResult"] = Compression(),
            ["CalibrationResult"] = Calibration(),
        };
        foreach (var (name, schema) in results)
        {
            components.Add(name, schema);
        }

        components.Record<ImageJobView>().With(new()
        {
            ["status"] = Choice(SceneStatus.Pending, SceneStatus.Done, SceneStatus.Failed),
            ["request"] = AnyOf(requests.Select(Ref)),
            ["result"] = AnyOf(results.Keys.Select(Ref)).OrNull(),
        });
    }

    /// <summary>Numbers of which any may be null, with a reason.</summary>
    public static OpenApiSchema Scores(params string[] names)
    {
        var members = new Members();
        foreach (var name in names)
        {
            members[name] = Number().OrNull();
        }

        members["reasons"] = MapOf(Text(), "Why each score that is null has no value.");
        return ObjectOf(members);
    }

    private static OpenApiSchema Codecs() => Choice(Codec.All.Select(codec => codec.Name));

    private static OpenApiSchema Sweep() => ObjectOf(new()
    {
        ["width"] = Whole(),
        ["height"] = Whole(),
        ["trials"] = ListOf(Scores("dist_abs", "dist_sqrt", "psnr", "ssim")
            .With(new() { ["angle"] = Number(), ["resampling"] = Ref(nameof(Resampling)) })),
    });

    private static OpenApiSchema Compression() => ObjectOf(new()
    {
        ["codec"] = Codecs(),
        ["setting"] = Whole("A JPEG quality, or a JPEG 2000 ratio."),
        ["lossless"] = Flag(),
        ["source"] = Choice("test", "table").Means("Whether the setting was tested, or taken from the compression table."),
        ["bytes"] = Whole(),
        ["uncompressed_bytes"] = Whole(),
        ["deviations"] = ListOf(Number()),
        ["tolerances"] = ListOf(Number()),
        ["within_tolerance"] = Flag(),
        ["image"] = ObjectOf(new()
        {
            ["files"] = ListOf(Text()),
            ["width"] = Whole(),
            ["height"] = Whole(),
            ["bands"] = Whole(),
            ["range"] = Ref("ValueRange"),
            ["nodata"] = Number().OrNull(),
        }),
    });

    private static OpenApiSchema Calibration() => ObjectOf(new()
    {
        ["compression_table?"] = Ref("CompressionTable"),
        ["scenes"] = ListOf(
            ObjectOf(new()
            {
                ["id"] = Text(),
                ["interpixel"] = Number().OrNull(),
                ["settings"] = MapOf(Whole(), "The advised setting, by codec.").OrNull(),
                ["skipped"] = Text("Why it could not be tested.").OrNull(),
            }),
            "Those that have been tested so far."),
    });
}
