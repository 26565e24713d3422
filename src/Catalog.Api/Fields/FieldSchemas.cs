using Catalog.Api.OpenApi;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Boundaries;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Fields;

internal static class FieldSchemas
{
    public static void AddTo(Components components)
    {
        components.Record<FieldSetChange>().Needs("private");
        components.Record<BoundaryNote>().With(new() { ["kind"] = Choice("repaired", "skipped", "assumed") });
        components.Record<FieldProperties>().With(new() { ["attributes"] = AnyObject("As in the boundary file.") });
        components.Record<FieldFeature>().With(new()
        {
            ["type"] = Choice("Feature"),
            ["geometry"] = AnyOf(Ref("Polygon"), Ref("MultiPolygon")),
        });
        components.Record<FieldPage>().With(new() { ["type"] = Choice("FeatureCollection") });
        components.Record<ConvertedBoundaries>()
            .With(new() { ["type"] = Choice("FeatureCollection"), ["area"] = Ref("Geometry") });
        AddReports(components);
    }

    /// <summary>Reports are streamed as rows of cells, so no record stands for them.</summary>
    private static void AddReports(Components components)
    {
        components.Add("Look", Look().Means("One pass over a field. Shares are in percent of the whole field."));
        components.Add("BestLook", Look().With(new() { ["period_start"] = Date("The first day of its week or month.") }));
        components.Add("Gap", ObjectOf(Field()).With(new()
        {
            ["days"] = Whole("The longest time without a clear look. Null, as are its ends, if there is no season.").OrNull(),
            ["from"] = Date().OrNull(),
            ["to"] = Date().OrNull(),
            ["clear_looks"] = Whole(),
            ["looks"] = Whole(),
            ["warnings"] = Warnings(),
        }));
        components.Add("CoveringScene", ObjectOf(Scene()).With(new()
        {
            ["fields"] = ListOf(Whole(), "The ids of the fields that it is chosen for."),
        }));

        components.Add("TimelineReport", Report("Look"));
        components.Add("BestReport", Report("BestLook"));
        components.Add("GapsReport", Report("Gap"));
        components.Add("CoverReport", Report("CoveringScene").With(new()
        {
            ["unseen_fields"] = ListOf(Whole(), "The ids of the fields that no scene sees clear."),
        }));
    }

    private static OpenApiSchema Report(string row) => ObjectOf(new()
    {
        ["timezone"] = Text("The zone of the dates."),
        ["scenes_without_mask"] = Whole("How many scenes over the fields have no mask to judge by."),
        ["rows"] = ListOf(Ref(row)),
    });

    private static OpenApiSchema Look() => ObjectOf(Field()).With(Scene()).With(new()
    {
        ["other_scenes"] = ListOf(Text(), "Scenes that fill in the rest of the field, as collection/id."),
        ["clear_percent"] = Percent(),
        ["cloud_percent"] = Percent(),
        ["shadow_percent"] = Percent(),
        ["snow_percent"] = Percent(),
        ["covered_percent"] = Percent(),
        ["href"] = Text("The scene's Item."),
        ["bands?"] = MapOf(Text(), "With `bands=true`, the address of each band under its asset's key.").OrNull(),
    });

    private static Members Field() => new() { ["field"] = Whole("The field's id, or 0 for combined fields."), ["name"] = Text() };

    private static Members Scene() => new()
    {
        ["date"] = Date(),
        ["datetime"] = Time(),
        ["collection"] = Text(),
        ["scene"] = Text(),
        ["superseded_scenes"] = ListOf(Text(), "Earlier processings that were passed over, as collection/id."),
        ["warnings"] = Warnings(),
    };

    private static OpenApiSchema Warnings() => ListOf(Text(), $"Reasons for doubt: {string.Join(", ", QualityWarnings.All)}.");
}
