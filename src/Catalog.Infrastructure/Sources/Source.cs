using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Fetching;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Sources;

/// <summary>Another catalog, and the way into its files. It holds secrets, so it is never served as it is.</summary>
internal sealed class Source
{
    public const int DefaultConnections = 16;

    public required string Name { get; init; }

    /// <summary>The preset that it was made from, which has the advice on logins.</summary>
    public string? Preset { get; init; }

    /// <summary>The STAC API. Whatever is in its query is a secret.</summary>
    public required string Url { get; init; }

    /// <summary>Where its files may lie, besides below <see cref="Url"/>.</summary>
    public required string[] Allow { get; init; }

    public required SourceAuth Auth { get; init; }

    public int MaxConnections { get; init; }

    public string? MaskAsset { get; init; }

    public string? MaskFormat { get; init; }

    /// <summary>The STAC API with no query, and no slash at the end.</summary>
    public string Api => new Uri(Url).GetLeftPart(UriPartial.Path).TrimEnd('/');

    public UrlSecrets UrlSecrets => UrlSecrets.AllOf(new Uri(Url));

    public AllowList Places => field ??= AllowList.Parse(string.Join('\n', Allow), "allow").And(new Uri(Api));

    public IReadOnlyList<string> Warnings => Auth is { RequesterPays: true, SecretKey: not null }
        ? [$"Requester pays is on: each mask that '{Name}' reads from such a bucket costs money, on your AWS account."]
        : [];

    /// <summary>For an Item of which no mask can be fetched.</summary>
    public string WhyNoMaskIn(JsonObject item)
    {
        var named = MaskAsset is null ? [] : MaskAssets.Named(item, MaskAsset);
        if (Uri.TryCreate(named.Concat(MaskAssets.All(item)).FirstOrDefault()?.Href, UriKind.Absolute, out var address))
        {
            var place = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
            return $"The mask lies at {place}, outside the places of the source '{Name}'. Add its place to the source's allow.";
        }

        return $"The Item has no asset that is known as a cloud mask. If it has one, set mask_asset and mask_format on '{Name}'.";
    }
}

internal sealed class SourceMapping : IEntityTypeConfiguration<Source>
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public void Configure(EntityTypeBuilder<Source> builder)
    {
        builder.ToTable("sources").HasKey(source => source.Name);
        builder.Ignore(source => source.Places);
        builder.Property(source => source.Name).UseCollation("C");
        builder.Property(source => source.Auth).HasColumnType("jsonb").HasConversion(
            auth => JsonSerializer.Serialize(auth, Format), json => JsonSerializer.Deserialize<SourceAuth>(json, Format)!);
    }
}
