namespace Catalog.Infrastructure.Search;

/// <param name="Next">The token that reads on, or null at the end. After a token that reads backward, so does this.</param>
/// <param name="Matched">How many scenes match in all, when that is known.</param>
internal sealed record ScenePage(IReadOnlyList<FoundScene> Scenes, string? Next, long? Matched);

/// <param name="Document">The stored Item, in UTF-8.</param>
internal sealed record FoundScene(long Key, string Collection, string Id, byte[] Document);

/// <summary>A scene that is yet to be measured over an area.</summary>
/// <param name="Token">Continues the search after this scene.</param>
internal sealed record Candidate(long Key, string Token);
