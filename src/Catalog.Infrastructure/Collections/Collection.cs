using System.Text.Json.Nodes;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Collections;

/// <summary>A STAC Collection, and the extent of the scenes now in it.</summary>
internal sealed class Collection
{
    public required string Id { get; init; }

    /// <summary>The collection as its owner wrote it.</summary>
    public required string Document { get; set; }

    /// <summary>The settings for P and K as JSON; null for the defaults.</summary>
    public string? CloudSettings { get; set; }

    /// <summary>Its scenes are being deleted, and the row will follow them.</summary>
    public bool IsBeingDeleted { get; init; }

    public bool DiscardsFetchedMasks { get; set; }

    public double? West { get; set; }

    public double? South { get; set; }

    public double? East { get; set; }

    public double? North { get; set; }

    public DateTime? StartTime { get; set; }

    public DateTime? EndTime { get; set; }

    /// <summary>The document with the extent of its scenes. The declared extent stands until there are some.</summary>
    public JsonObject ToJson()
    {
        var json = JsonNode.Parse(Document)!.AsObject();
        var extent = json["extent"]!;
        if (West is not null)
        {
            extent["spatial"]!["bbox"] = new JsonArray(new JsonArray(West, South, East, North));
        }

        if (StartTime is not null)
        {
            extent["temporal"]!["interval"] = new JsonArray(new JsonArray(StartTime, EndTime));
        }

        return json;
    }
}

internal static class CollectionTable
{
    extension(CatalogDb db)
    {
        public DbSet<Collection> Collections => db.Set<Collection>();
    }
}

internal sealed class CollectionMapping : IEntityTypeConfiguration<Collection>
{
    public void Configure(EntityTypeBuilder<Collection> builder)
    {
        builder.ToTable("collections");
        builder.Property(collection => collection.Id).UseCollation("C");
        builder.Property(collection => collection.CloudSettings).HasColumnType("jsonb");
        builder.Property(collection => collection.IsBeingDeleted).HasDefaultValue(false);
    }
}
