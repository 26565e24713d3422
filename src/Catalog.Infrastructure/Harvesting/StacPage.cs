using System.Text.Json.Nodes;

namespace Catalog.Infrastructure.Harvesting;

/// <summary>Items read together from another catalog, and what could not be read.</summary>
/// <param name="Next">The request that reads on from here, where there is one. A run that is cut off can resume with it.</param>
/// <param name="Matched">How many Items there are in all, where the source says so.</param>
internal sealed record StacPage(
    IReadOnlyList<(JsonObject Item, Uri Location)> Items,
    IReadOnlyList<(string Source, string Cause)> Failures,
    StacRequest? Next = null,
    long? Matched = null)
{
    /// <summary>The origins of the addresses from which a token was taken out.</summary>
    public IReadOnlyCollection<string> TokenOrigins { get; init; } = [];
}
