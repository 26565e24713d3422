using Catalog.Infrastructure.Scenes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// The indexes that searches read, and the computed columns under them. Each index slows a bulk load, so those on measures are
/// partial: a scene that has no such value costs them nothing.
/// </summary>
internal sealed class SceneIndexes : IEntityTypeConfiguration<Scene>
{
    private const string TimeBlock = "TimeBlock";
    private const string Duration = "Duration";
    private const string Step = "Step";
    private const string CentreX = "CentreX";
    private const string CentreY = "CentreY";
    private const int SecondsInTimeBlock = 128 * 24 * 60 * 60;

    private static readonly Measure CloudCover = new("cloud_cover", nameof(Scene.CloudCover));
    private static readonly Measure P = new("cloud_percent", nameof(Scene.CloudPercent));
    private static readonly Measure K = new("cloud_concentration", nameof(Scene.CloudConcentration));
    private static readonly Measure ClearPlots = new("clear_plot_percent", nameof(Scene.ClearPlotPercent));

    /// <summary>The measures whose steps share an index.</summary>
    private static readonly Measure[][] StepIndexes = [[CloudCover], [P, K], [ClearPlots]];

    private static readonly Measure[] Measures = [CloudCover, P, K, ClearPlots];

    /// <summary>Whether a column of <c>s</c> has a step, and an index that gives the order of a sort by it.</summary>
    public static bool IsMeasure(string sql) => Measures.Any(measure => measure.Sql == sql);

    public static bool ShareStepIndex(IReadOnlyCollection<string> measures) =>
        StepIndexes.Any(index => measures.All(sql => index.Any(measure => measure.Sql == sql)));

    public static int TimeBlockOf(DateTime time) =>
        (int)Math.Floor(new DateTimeOffset(time.Ticks, TimeSpan.Zero).ToUnixTimeSeconds() / (double)SecondsInTimeBlock);

    public void Configure(EntityTypeBuilder<Scene> builder)
    {
        Compute<int>(
            builder, TimeBlock, $"floor(extract(epoch from start_time at time zone 'UTC') / {SecondsInTimeBlock})::integer");
        Compute<TimeSpan?>(builder, Duration, "nullif(end_time - start_time, interval '0')");
        Compute<float?>(builder, CentreX, Middle("X"));
        Compute<float?>(builder, CentreY, Middle("Y"));

        builder.HasIndex(nameof(Scene.Id));
        builder.HasIndex(nameof(Scene.StartTime), nameof(Scene.Key));
        builder.HasIndex(Duration).HasFilter("duration is not null");

        // Leading with the block of time gives each block an R-tree of its own, so the years that are not asked for cost nothing.
        builder.HasIndex([TimeBlock, nameof(Scene.Footprint), nameof(Scene.StartTime)], "ix_scenes_time_and_place")
            .HasDatabaseName("ix_scenes_time_and_place")
            .HasMethod("gist");

        // This one also holds all that an aggregation reads, in a small part of the table's size.
        builder.HasIndex(nameof(Scene.CollectionId), nameof(Scene.StartTime), nameof(Scene.Key))
            .IncludeProperties(
            [
                .. Measures.Select(measure => measure.Property),
                nameof(Scene.Suitability), nameof(Scene.Status), CentreX, CentreY,
            ]);

        Measure[] cloudMeasures = [CloudCover, P, K];
        foreach (var (column, property) in cloudMeasures)
        {
            // The same as Scene.StepOf.
            Compute<short?>(builder, property + Step, $"(floor({column}) + ceil({column}))::smallint");
        }

        foreach (var (column, property) in Measures)
        {
            var others = cloudMeasures.Select(other => other.Property).Where(other => other != property);
            builder.HasIndex(property, nameof(Scene.StartTime), nameof(Scene.Key))
                .IsDescending(false, true, true)
                .IncludeProperties([nameof(Scene.CollectionId), .. others])
                .HasFilter($"{column} is not null");
        }

        // Few distinct keys make these a tenth of the size, with rows in the table's order, which makes counts quick.
        builder.HasIndex(nameof(Scene.CloudCover) + Step, nameof(Scene.CollectionId)).HasFilter("cloud_cover_step is not null");
        builder.HasIndex(nameof(Scene.CloudPercent) + Step, nameof(Scene.CloudConcentration) + Step, nameof(Scene.CollectionId))
            .HasDatabaseName("ix_scenes_p_and_k_steps")
            .HasFilter("cloud_percent_step is not null or cloud_concentration_step is not null");
        builder.HasIndex(nameof(Scene.ClearPlotPercentStep), nameof(Scene.CollectionId))
            .HasFilter("clear_plot_percent_step is not null");

        builder.HasIndex(nameof(Scene.Suitability), nameof(Scene.StartTime), nameof(Scene.Key))
            .IncludeProperties(nameof(Scene.CollectionId))
            .HasFilter("suitability is not null");
        builder.HasIndex(nameof(Scene.Status), nameof(Scene.StartTime), nameof(Scene.Key))
            .HasFilter("status in ('pending', 'failed')");
    }

    private static void Compute<T>(EntityTypeBuilder<Scene> builder, string name, string sql) =>
        builder.Property<T>(name).HasComputedColumnSql(sql, stored: true);

    /// <summary>
    /// The middle of the footprint's first part: that of a footprint cut at 180° would be on the far side of the Earth.
    /// </summary>
    private static string Middle(string axis) =>
        $"((ST_{axis}Min(ST_GeometryN(footprint, 1)) + ST_{axis}Max(ST_GeometryN(footprint, 1))) / 2)::real";

    private sealed record Measure(string Column, string Property)
    {
        public string Sql { get; } = $"s.{Column}";
    }
}
