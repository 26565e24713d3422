using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Fields;

/// <summary>The fields of one boundary file: a farm, a trial, a district.</summary>
internal sealed class FieldSet
{
    public required string Id { get; init; }

    public DateTime Imported { get; init; }

    /// <summary>Whether reading the set, or anything made from its fields, needs a key.</summary>
    public bool IsPrivate { get; set; }

    public int FieldCount { get; init; }

    public double Hectares { get; init; }

    /// <summary>West, south, east and north.</summary>
    public required double[] Bbox { get; init; }
}

internal sealed class SavedField
{
    public required string SetId { get; init; }

    /// <summary>The field's place in its file, from 1.</summary>
    public int Id { get; init; }

    public required string Name { get; init; }

    /// <summary>A JSON object, with the file's attributes in the file's order.</summary>
    public required string Attributes { get; init; }

    public required Geometry Geometry { get; init; }
}

internal sealed class SavedFieldMapping : IEntityTypeConfiguration<FieldSet>, IEntityTypeConfiguration<SavedField>
{
    public void Configure(EntityTypeBuilder<FieldSet> builder) =>
        builder.ToTable("field_sets").Property(set => set.Id).UseCollation("C");

    public void Configure(EntityTypeBuilder<SavedField> builder)
    {
        builder.ToTable("fields").HasKey(field => new { field.SetId, field.Id });
        builder.HasOne<FieldSet>().WithMany().HasForeignKey(field => field.SetId);
        builder.Property(field => field.SetId).UseCollation("C");
        builder.Property(field => field.Geometry).HasColumnType("geometry(Geometry,4326)");
    }
}
