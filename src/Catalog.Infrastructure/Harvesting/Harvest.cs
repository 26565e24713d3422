using Catalog.Infrastructure.Collections;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>Another catalog that workers read into a collection again and again.</summary>
internal class Harvest
{
    public required string Id { get; init; }

    public required string CollectionId { get; init; }

    /// <summary>What is read. It may hold a token.</summary>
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

    /// <summary>How many of its searches a run that was cut off has behind it.</summary>
    public int SearchesDone { get; set; }

    /// <summary>Raised to have it start anew. A run that finds this changed stops, and saves nothing more.</summary>
    public int Revision { get; set; }

    /// <summary>The origins of the links into which the catalog has copied the token of <see cref="Url"/>.</summary>
    public List<string> TokenOrigins { get; set; } = [];

    public DateTime? StartedAt { get; set; }

    /// <summary>Null while a run is under way.</summary>
    public DateTime? FinishedAt { get; set; }

    public long Stored { get; set; }

    public long Failed { get; set; }

    /// <summary>The causes of the latest run's first failures, and of its end if that came early.</summary>
    public List<string> Errors { get; set; } = [];

    public bool IsCutOff => Cursor is not null || SearchesDone > 0;
}

internal sealed class HarvestMapping : IEntityTypeConfiguration<Harvest>
{
    public void Configure(EntityTypeBuilder<Harvest> builder)
    {
        builder.ToTable("harvests");
        builder.HasDiscriminator<string>("kind").HasValue<Harvest>("harvest").HasValue<Follow>("follow");
        builder.Property<string>("kind").HasDefaultValue("harvest");
        builder.Property(harvest => harvest.SearchesDone).HasDefaultValue(0);
        builder.Property(harvest => harvest.Revision).HasDefaultValue(0);
        builder.Property(harvest => harvest.TokenOrigins).HasDefaultValueSql("'{}'");
        builder.HasOne<Collection>().WithMany().HasForeignKey(harvest => harvest.CollectionId);
        builder.Property(harvest => harvest.CollectionId).UseCollation("C");
    }
}
