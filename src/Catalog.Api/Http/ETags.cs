using Catalog.Infrastructure;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Http;

/// <summary>
/// Optimistic locking: a write that carries <c>If-Match</c> goes through only on the version that its sender read.
/// </summary>
internal static class ETags
{
    public static EntityTagHeaderValue Of(string document) => new($"\"{Hashes.Of(document)}\"");

    /// <summary>A 412 when the request names another version than the stored one.</summary>
    public static ProblemHttpResult? Mismatch(HttpRequest request, string document)
    {
        var (wanted, current) = (request.Headers.IfMatch.ToString(), Hashes.Of(document));

        // Proxies that compress weaken a tag, and shells strip its quotes.
        return wanted is "" or "*" || wanted.Split(',').Any(tag => tag.Trim().Replace("W/", "").Trim('"') == current)
            ? null
            : Problems.Of(
                StatusCodes.Status412PreconditionFailed, "It has changed since you read it. Read it again for its ETag.",
                "If-Match");
    }

    /// <summary>Whether the client's <c>If-None-Match</c> names this version, so that 304 will do.</summary>
    public static bool IsHeld(HttpRequest request, EntityTagHeaderValue version) =>
        request.GetTypedHeaders().IfNoneMatch.Any(held => held.Compare(version, useStrongComparison: false));
}
