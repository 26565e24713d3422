using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Search;

internal enum IndexState
{
    Building,
    Ready,
    Failed,
    Dropping,
}

/// <summary>A property of the scenes that an admin has asked to have indexed. A worker builds and drops the indexes.</summary>
internal sealed class PropertyIndex
{
    public required string Property { get; init; }

    public IndexState State { get; set; }

    public string? Error { get; set; }

    /// <summary>What the names of its indexes in the database start with.</summary>
    public string Prefix => $"ix_property_{Hashes.Of(Property)}_";
}

internal sealed class PropertyIndexMapping : IEntityTypeConfiguration<PropertyIndex>
{
    public void Configure(EntityTypeBuilder<PropertyIndex> builder)
    {
        builder.ToTable("property_indexes").HasKey(index => index.Property);
        builder.Property(index => index.Property).UseCollation("C");
        builder.Property(index => index.State).HasConversion<string>();
    }
}
