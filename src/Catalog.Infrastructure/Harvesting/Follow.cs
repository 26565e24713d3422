using Catalog.Infrastructure.Sources;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>A harvest of one collection of a source, over some fields or a box, from a date on.</summary>
internal sealed class Follow : Harvest
{
    public required string SourceName { get; init; }

    public required string SourceCollection { get; init; }

    /// <summary>Either this or <see cref="Bbox"/> is set.</summary>
    public string? FieldSet { get; init; }

    public double[]? Bbox { get; init; }

    public DateTime Since { get; set; }

    public DateTime? Until { get; set; }

    /// <summary>The start of the period that the latest run asks for.</summary>
    public DateTime AskedFrom { get; set; }

    /// <summary>When the last run to read the whole period began.</summary>
    public DateTime? WhollyReadAt { get; set; }
}

/// <summary>A scene that a follow has found. It may outlive its scene, so deleting scenes need not look here.</summary>
internal sealed record FollowedScene(string FollowId, long SceneKey);

internal sealed class FollowMapping : IEntityTypeConfiguration<Follow>, IEntityTypeConfiguration<FollowedScene>
{
    public void Configure(EntityTypeBuilder<Follow> builder)
    {
        builder.HasOne<Source>().WithMany().HasForeignKey(follow => follow.SourceName).OnDelete(DeleteBehavior.Cascade);
        builder.Property(follow => follow.SourceName).UseCollation("C");
    }

    public void Configure(EntityTypeBuilder<FollowedScene> builder)
    {
        builder.ToTable("followed_scenes").HasKey(scene => new { scene.FollowId, scene.SceneKey });
        builder.HasOne<Follow>().WithMany().HasForeignKey(scene => scene.FollowId);
    }
}
