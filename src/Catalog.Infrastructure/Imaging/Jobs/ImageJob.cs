using Catalog.Domain.Quality;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Imaging.Jobs;

/// <summary>Job: do the next round of an <see cref="ImageJob"/>.</summary>
internal sealed record RunImageJob(Guid Id);

/// <summary>
/// Work on images that a client asked for and polls: a comparison, a rotation, an advised file or a calibration.
/// </summary>
internal sealed class ImageJob
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    public Guid Id { get; init; } = Guid.NewGuid();

    /// <summary><see cref="ImageJobRequest"/> as JSON.</summary>
    public required string Request { get; init; }

    /// <summary>Pending, done or failed, as in <see cref="SceneStatus"/>.</summary>
    public string Status { get; set; } = SceneStatus.Pending;

    /// <summary>JSON. A job of several rounds keeps its progress here.</summary>
    public string? Result { get; set; }

    public string? Error { get; set; }

    /// <summary>Rounds saved so far. An attempt that finds it changed has been overtaken.</summary>
    public int Rounds { get; set; }

    /// <summary>Attempts at this round that have begun and not ended, because they are under way or their worker died.</summary>
    public int Attempts { get; set; }

    public required DateTime CreatedAt { get; init; }

    public List<ImageJobFile> Files { get; } = [];
}

/// <summary>An upload that a job has yet to read, or a file that it made.</summary>
/// <param name="Name">The form's part, such as reference; or the last segment of a result's URL.</param>
/// <param name="Position">Its place among the uploads, which may be bands; null for a result.</param>
internal sealed record ImageJobFile(string StorageKey, string Name, string FileName, string MediaType, long Size, int? Position)
{
    /// <summary>The storage area of all such files.</summary>
    public const string Area = "imaging";

    public Guid JobId { get; init; }
}

internal sealed class ImageJobMapping : IEntityTypeConfiguration<ImageJob>, IEntityTypeConfiguration<ImageJobFile>
{
    public void Configure(EntityTypeBuilder<ImageJob> builder)
    {
        builder.ToTable("image_jobs").HasIndex(job => job.CreatedAt);
        builder.HasMany(job => job.Files).WithOne().HasForeignKey(file => file.JobId);

        // Not jsonb, which would reorder members.
        builder.Property(job => job.Request).HasColumnType("json");
        builder.Property(job => job.Result).HasColumnType("json");
    }

    public void Configure(EntityTypeBuilder<ImageJobFile> builder)
    {
        builder.ToTable("image_job_files").HasKey(file => file.StorageKey);
        builder.Property(file => file.StorageKey).UseCollation("C");
    }
}
