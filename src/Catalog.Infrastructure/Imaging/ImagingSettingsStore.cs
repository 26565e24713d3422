using Catalog.Domain;
using Catalog.Domain.Imaging;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Imaging;

/// <summary>Each collection's imaging settings. A collection with no row has the defaults.</summary>
internal sealed class ImagingSettingsStore(CatalogDb db)
{
    public async Task<ImagingSettings> ReadAsync(string collectionId, CancellationToken cancellation)
    {
        var rows = db.Set<StoredImagingSettings>().Where(row => row.CollectionId == collectionId);
        var json = await rows.Select(row => row.Settings).SingleOrDefaultAsync(cancellation);
        return json is null ? ImagingSettings.Default : ImagingSettings.Parse(json);
    }

    /// <summary>Under the collection's lock, so that a calibration and an edit at the same time both take effect.</summary>
    public Task<ImagingSettings> UpdateAsync(
        string collectionId, Func<ImagingSettings, ImagingSettings> change, CancellationToken cancellation) =>
        CatalogDb.InTransactionAsync(async () =>
        {
            var locked = db.Database.SqlQuery<string>($"SELECT id FROM collections WHERE id = {collectionId} FOR NO KEY UPDATE");
            if (await locked.ToListAsync(cancellation) is [])
            {
                throw NotFoundException.Collection(collectionId);
            }

            var settings = change(await ReadAsync(collectionId, cancellation)).Validated();
            await db.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO imaging_settings (collection_id, settings) VALUES ({collectionId}, {settings.ToJson()}::jsonb)
                ON CONFLICT (collection_id) DO UPDATE SET settings = excluded.settings
                """,
                cancellation);
            return settings;
        });
}

internal sealed record StoredImagingSettings(string CollectionId, string Settings);

internal sealed class ImagingSettingsMapping : IEntityTypeConfiguration<StoredImagingSettings>
{
    public void Configure(EntityTypeBuilder<StoredImagingSettings> builder)
    {
        builder.ToTable("imaging_settings").HasKey(row => row.CollectionId);
        builder.HasOne<Collection>().WithOne().HasForeignKey<StoredImagingSettings>(row => row.CollectionId);
        builder.Property(row => row.CollectionId).UseCollation("C");
        builder.Property(row => row.Settings).HasColumnType("jsonb");
    }
}
