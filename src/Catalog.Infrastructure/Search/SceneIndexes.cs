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

    /// <summary>The columns whose index gives the order of a sort by them.</summary>
    public static IReadOnlyDictionary<string, string> Measures { get; } = new Dictionary<string, string>
    {
        ["cloud_cover"] = nameof(Scene.CloudCover),
        ["cloud_percent"] = nameof(Scene.CloudPercent),
        ["cloud_concentration"] = nameof(Scene.CloudConcentration),
    };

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
            .IncludeProperties([.. Measures.Values, nameof(Scene.Suitability), nameof(Scene.Status), CentreX, CentreY]);

        foreach (var (column, property) in Measures)
        {
            // A small integer that stands in for the measure when counting by whole-number bounds such as P <= 15.
            // It is 30 for exactly 15, and 31 for anything between 15 and 16, so P <= 15 is the same as step <= 30.
            Compute<short?>(builder, property + Step, $"(floor({column}) + ceil({column}))::smallint");
            builder.HasIndex(property, nameof(Scene.StartTime), nameof(Scene.Key))
                .IsDescending(false, true, true)
                .IncludeProperties([nameof(Scene.CollectionId), .. Measures.Values.Where(other => other != property)])
                .HasFilter($"{column} is not null");
        }

        // Few distinct keys make these a tenth of the size, with rows in the table's order, which makes counts quick.
        builder.HasIndex(nameof(Scene.CloudCover) + Step, nameof(Scene.CollectionId)).HasFilter("cloud_cover_step is not null");
        builder.HasIndex(nameof(Scene.CloudPercent) + Step, nameof(Scene.CloudConcentration) + Step, nameof(Scene.CollectionId))
            .HasDatabaseName("ix_scenes_p_and_k_steps")
            .HasFilter("cloud_percent_step is not null or cloud_concentration_step is not null");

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
}
