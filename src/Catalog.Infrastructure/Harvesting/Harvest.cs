using Catalog.Infrastructure.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>Another catalog that workers read into a collection again and again.</summary>
internal sealed class Harvest
{
    public required string Id { get; init; }

    public required string CollectionId { get; init; }

    public required string Url { get; init; }

    public int EveryMinutes { get; set; }

    /// <summary>
    /// How long before the last full read a later one starts, since providers publish late. Null reads everything.
    /// </summary>
    public int? LookbackDays { get; set; }

    public DateTime NextRunAt { get; set; }

    /// <summary>When the last run to reach the end of the source began.</summary>
    public DateTime? ReadThrough { get; set; }

    /// <summary>The <see cref="StacRequest"/>, as JSON, with which a run that was cut off goes on.</summary>
    public string? Cursor { get; set; }

    public DateTime? StartedAt { get; set; }

    /// <summary>Null while a run is under way.</summary>
    public DateTime? FinishedAt { get; set; }

    public long Stored { get; set; }

    public long Failed { get; set; }

    /// <summary>The causes of the latest run's first failures, and of its end if that came early.</summary>
    public List<string> Errors { get; set; } = [];
}

internal sealed class HarvestMapping : IEntityTypeConfiguration<Harvest>
{
    public void Configure(EntityTypeBuilder<Harvest> builder)
    {
        builder.ToTable("harvests");
        builder.HasOne<Collection>().WithMany().HasForeignKey(harvest => harvest.CollectionId);
        builder.Property(harvest => harvest.CollectionId).UseCollation("C");
    }
}
