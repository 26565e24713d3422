using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Access;

/// <summary>A named key. Only its hash is kept; the secret is 192 random bits, so a fast hash is as safe as a slow one.</summary>
internal sealed class ApiKey
{
    /// <summary>Lets secret scanners know a key, and spares the database a look-up for text that is none.</summary>
    public const string Prefix = "catalog_";

    public required string Name { get; init; }

    /// <summary>Read, Write or Admin.</summary>
    public required string Scope { get; init; }

    public required byte[] Hash { get; init; }

    public required DateTime CreatedAt { get; init; }

    public static string NewSecret() => Prefix + RandomNumberGenerator.GetHexString(48, lowercase: true);

    public static byte[] HashOf(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}

internal sealed class ApiKeyMapping : IEntityTypeConfiguration<ApiKey>
{
    public void Configure(EntityTypeBuilder<ApiKey> builder)
    {
        builder.ToTable("api_keys").HasKey(key => key.Name);
        builder.HasIndex(key => key.Hash).IsUnique();
    }
}
