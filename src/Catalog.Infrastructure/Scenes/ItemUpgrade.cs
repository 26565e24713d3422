using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Scenes;

/// <summary>
/// Says that the Items of an earlier release are still to be composed anew. A migration adds the row, and a worker goes through
/// the scenes from the newest to the oldest and then deletes it.
/// </summary>
internal sealed class ItemUpgrade
{
    /// <summary>The release that asked for it.</summary>
    public required string Version { get; init; }

    /// <summary>The scenes with this key or a higher one are done.</summary>
    public long DoneFromKey { get; init; }
}

internal sealed class ItemUpgradeMapping : IEntityTypeConfiguration<ItemUpgrade>
{
    public void Configure(EntityTypeBuilder<ItemUpgrade> builder) =>
        builder.ToTable("item_upgrades").HasKey(upgrade => upgrade.Version);
}
