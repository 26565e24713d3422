using Catalog.Api.OpenApi;
using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Perceived;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Imaging;

internal static class ImagingSettingsSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("CompressionTable", MapOf(
            ListOf(Whole().OrNull()), "For each codec, a setting or null for each bin of the inter-pixel coefficient."));
        var settings = components.Record<ImagingSettings>().With(new()
        {
            ["metrics"] = ListOf(Choice(ImageMetrics.Optional.Select(metric => metric.Name)), "Null for all.").OrNull(),
            ["compression_table"] = Ref("CompressionTable").OrNull(),
        });
        components.Add("ImagingSettingsInput", settings.Copy().Needs().Means("Null stands for the default.").With(new()
        {
            ["exclude_clouds?"] = Flag().OrNull(),
            ["data_loss?"] = components.Record<DataLossOptions>().Copy().Needs().OrNull(),
            ["tolerances?"] = ListOf(Number()).OrNull(),
        }));

        components.Add("Agreement", ImageJobSchemas.Scores("pearson", "spearman", "outlier_ratio", "mae", "rmse"));
        components.Add("RatingsFit", ObjectOf(new()
        {
            ["weights"] = Ref(nameof(MosWeights)),
            ["scenes"] = Whole(),
            ["folds"] = Whole(),
            ["held_out"] = Ref("Agreement"),
            ["uncalibrated"] = Ref("Agreement"),
            ["saved"] = Flag(),
            ["skipped"] = MapOf(Text(), "Why a rated scene was not used, by its id."),
        }));
    }
}
