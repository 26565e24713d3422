using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.SavedSearches;

/// <summary>A search that a team shares by name.</summary>
internal sealed class SavedSearch
{
    public required string Id { get; init; }

    /// <summary>The body of a POST to /search.</summary>
    public required string Body { get; init; }

    public DateTime Updated { get; init; }

    public JsonObject ReadBody() => JsonNode.Parse(Body)!.AsObject();
}

internal sealed class SavedSearchMapping : IEntityTypeConfiguration<SavedSearch>
{
    public void Configure(EntityTypeBuilder<SavedSearch> builder) =>
        builder.ToTable("saved_searches").Property(search => search.Id).UseCollation("C");
}
