using System.Diagnostics.CodeAnalysis;
using Catalog.Infrastructure.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Scenes;

/// <summary>What a file is to its scene. The asset's STAC roles come from it.</summary>
internal static class FileRoles
{
    public const string Mask = "cloud";
    public const string MaskCompanion = "mask-companion";
    public const string Image = "data";
    public const string Metadata = "metadata";
    public const string Overview = "overview";
    public const string Chart = "graphic";
    public const string Thumbnail = "thumbnail";
}

/// <summary>A file that we keep for a scene and serve as one of its assets.</summary>
internal sealed class SceneFile
{
    /// <summary>The storage area of all scene files.</summary>
    public const string Area = "scenes";

    public const string SupersededPrefix = "previous_";

    [SetsRequiredMembers]
    public SceneFile(string name, string role, string fileName, string mediaType, StoredFile stored)
    {
        (Name, Role, FileName, MediaType) = (name, role, fileName, mediaType);
        (StorageKey, Size, Sha256) = stored;
    }

    private SceneFile()
    {
    }

    public required string StorageKey { get; init; }

    public long SceneKey { get; private set; }

    /// <summary>The asset's key, and the last segment of its URL.</summary>
    public required string Name { get; set; }

    public required string Role { get; init; }

    /// <summary>What its sender called it. It tells a mask's format, and is never used as a path.</summary>
    public required string FileName { get; init; }

    public required string MediaType { get; init; }

    public long Size { get; init; }

    public required string Sha256 { get; init; }

    public string? Title { get; init; }

    /// <summary>The <c>mask_format</c> that came with a mask; null to detect it.</summary>
    public string? MaskFormat { get; init; }

    /// <summary>The <c>mask_band</c> that came with a mask; null to find it.</summary>
    public string? MaskBand { get; init; }

    /// <summary>The measuring step that made the file; null for an upload.</summary>
    public string? Step { get; set; }

    /// <summary>The published results came from this file. It stays until its replacement has proved readable.</summary>
    public bool Superseded { get; set; }

    /// <summary>A fetched mask that is no longer stored. Its row stays, to tell what the results came from.</summary>
    public bool IsDiscarded { get; set; }

    public string AssetRole => Superseded ? "archive" : Role;

    public string NameWhenCurrent => Superseded ? Name[SupersededPrefix.Length..] : Name;
}

internal sealed class SceneFileMapping : IEntityTypeConfiguration<SceneFile>
{
    public void Configure(EntityTypeBuilder<SceneFile> builder)
    {
        builder.ToTable("scene_files").HasKey(file => file.StorageKey);
        builder.Property(file => file.StorageKey).UseCollation("C");
    }
}
