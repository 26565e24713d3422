using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Scenes;

/// <summary>
/// A STAC Item with its files and measurements. <see cref="Document"/> is composed from those on every write,
/// and the typed columns are projections of it, so a search joins nothing and rebuilds nothing.
/// </summary>
internal sealed class Scene
{
    public long Key { get; private set; }

    public required string CollectionId { get; init; }

    public required string Id { get; init; }

    public DateTime StartTime { get; private set; }

    public DateTime EndTime { get; private set; }

    public Geometry? Footprint { get; private set; }

    public double? CloudCover { get; private set; }

    public double? CloudPercent { get; private set; }

    public double? CloudConcentration { get; private set; }

    public double? ClearPlotPercent { get; private set; }

    /// <summary>
    /// The database computes the other measures' steps. To add one more such column it would rewrite the whole table, locked.
    /// </summary>
    public short? ClearPlotPercentStep { get; private set; }

    public string Status { get; private set; } = SceneStatus.None;

    public string? Suitability { get; private set; }

    /// <summary>The Item's properties as jsonb, for filters on those that have no column.</summary>
    public string Properties { get; private set; } = "{}";

    /// <summary>The Item as it is served, but for the links and the service's URL.</summary>
    public string Document { get; private set; } = "";

    /// <summary>The Item as its sender wrote it; null while we have added nothing, and the document says the same.</summary>
    public string? Source { get; private set; }

    /// <summary>The transaction that last wrote the row. Unlike a clock, it tells a poller what may still be in flight.</summary>
    public ulong ChangedXid { get; internal set; }

    public List<SceneFile> Files { get; } = [];

    public List<Measurement> Measurements { get; } = [];

    public SceneFile? Mask => Inputs(FileRoles.Mask).FirstOrDefault();

    public bool HasUploadedMask => Mask is { Step: null };

    internal Extent Extent => Extent.Of(Footprint, StartTime, EndTime);

    /// <summary>
    /// A small integer that stands in for a measure when counting by whole-number bounds. It is 30 for exactly 15, and 31 for
    /// anything between 15 and 16, so P ≤ 15 is the same as step ≤ 30.
    /// </summary>
    public static short? StepOf(double? percent) =>
        percent is { } value ? (short)(Math.Floor(value) + Math.Ceiling(value)) : null;

    /// <summary>The current files of one role, in the order they were sent.</summary>
    public IEnumerable<SceneFile> Inputs(string role) =>
        Files.Where(file => file.Role == role && !file.Superseded)
            .OrderBy(file => file.Name.Length)
            .ThenBy(file => file.Name, StringComparer.Ordinal);

    /// <summary>Whether a file replaces another, and the published results are still about that one.</summary>
    public bool AwaitsReading(SceneFile file) =>
        !file.Superseded && Files.Exists(other => other.Superseded && other.Role == file.Role);

    public JsonObject ReadSource() => JsonNode.Parse(Source ?? Document)!.AsObject();

    public void SetSource(StacItem item) => Source = Encoding.UTF8.GetString(item.Json.Span);

    /// <summary>Composes the document anew, and projects it to the columns.</summary>
    internal void Publish()
    {
        var item = StacItem.Read(SceneDocument.Compose(this), CollectionId, ItemOrigin.Service);
        var (source, properties) = (Source ?? Document, item.Properties);
        Document = Encoding.UTF8.GetString(item.Json.Span);
        Source = Files.Count + Measurements.Count == 0 ? null : source;
        Properties = Encoding.UTF8.GetString(properties.Json.Span);
        (StartTime, EndTime, Footprint) = (properties.Start, properties.End, item.Footprint);
        (CloudCover, CloudPercent, CloudConcentration) =
            (properties.CloudCover, properties.CloudPercent, properties.CloudConcentration);
        ClearPlotPercent = properties.ClearPlotPercent;
        ClearPlotPercentStep = StepOf(ClearPlotPercent);
        (Status, Suitability) = (properties.Status, properties.Suitability);
    }
}

internal static class SceneTables
{
    extension(CatalogDb db)
    {
        public DbSet<Scene> Scenes => db.Set<Scene>();

        public DbSet<Measurement> Measurements => db.Set<Measurement>();
    }
}

internal sealed class SceneMapping : IEntityTypeConfiguration<Scene>
{
    public void Configure(EntityTypeBuilder<Scene> builder)
    {
        builder.ToTable("scenes").HasKey(scene => scene.Key);
        builder.HasIndex(scene => new { scene.CollectionId, scene.Id }).IsUnique();
        builder.HasIndex(scene => new { scene.ChangedXid, scene.Key });
        builder.HasOne<Collection>().WithMany().HasForeignKey(scene => scene.CollectionId);
        builder.HasMany(scene => scene.Files).WithOne().HasForeignKey(file => file.SceneKey);
        builder.HasMany(scene => scene.Measurements).WithOne().HasForeignKey(measurement => measurement.SceneKey);
        builder.Property(scene => scene.CollectionId).UseCollation("C");
        builder.Property(scene => scene.Id).UseCollation("C");
        builder.Property(scene => scene.Footprint).HasColumnType("geometry(Geometry,4326)");
        builder.Property(scene => scene.ChangedXid).HasColumnType("xid8").HasDefaultValueSql("pg_current_xact_id()");

        // The default compression, pglz, would take longer than all the rest of a bulk load.
        builder.Property(scene => scene.Properties).HasColumnType("jsonb").UseCompressionMethod("lz4");
        builder.Property(scene => scene.Document).UseCompressionMethod("lz4");
        builder.Property(scene => scene.Source).UseCompressionMethod("lz4");
    }
}
