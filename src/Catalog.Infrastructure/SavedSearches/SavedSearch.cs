using System.Text.Json.Nodes;
using Catalog.Domain.Search;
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

    /// <summary>The field set from which its outline was last copied. The set may be gone.</summary>
    public string? FieldSet { get; init; }

    /// <summary>Whether reading or running it needs a key. This outlasts its set, as the copied outline does.</summary>
    public bool IsPrivate { get; init; }

    public JsonObject ReadBody() => JsonNode.Parse(Body)!.AsObject();

    public SceneSearch ToSearch() => SceneSearch.FromJson(SearchParameters.ParseJson(Body, "body"));
}

internal sealed class SavedSearchMapping : IEntityTypeConfiguration<SavedSearch>
{
    public void Configure(EntityTypeBuilder<SavedSearch> builder) =>
        builder.ToTable("saved_searches").Property(search => search.Id).UseCollation("C");
}
