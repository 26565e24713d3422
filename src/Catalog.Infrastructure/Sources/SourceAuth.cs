using System.Text.Json;
using System.Text.Json.Nodes;

namespace Catalog.Infrastructure.Sources;

/// <summary>How a source signs in. Which members apply depends on the type.</summary>
internal sealed record SourceAuth
{
    private static readonly JsonSerializerOptions Names = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    /// <summary>The members that are never served.</summary>
    public static IReadOnlyList<string> SecretMembers { get; } =
        ["token", "subscription_key", "client_secret", "username", "password", "access_key", "secret_key", "session_token"];

    /// <summary>none, sas, bearer, oidc or s3.</summary>
    public string? Type { get; init; }

    public string? Token { get; init; }

    public string? TokenUrl { get; init; }

    public string? SubscriptionKey { get; init; }

    public string? ClientId { get; init; }

    public string? ClientSecret { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }

    public string? Endpoint { get; init; }

    public string? Region { get; init; }

    public string? AccessKey { get; init; }

    public string? SecretKey { get; init; }

    public string? SessionToken { get; init; }

    public bool? RequesterPays { get; init; }

    public static SourceAuth From(JsonObject members) => members.Deserialize<SourceAuth>(Names)!;

    /// <summary>The members that are set, under their names in the API.</summary>
    public JsonObject ToMembers() => new(JsonSerializer.SerializeToNode(this, Names)!.AsObject()
        .Where(member => member.Value is not null)
        .Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone())));

    public bool HasSecrets() => ToMembers().Any(member => SecretMembers.Contains(member.Key));

    /// <summary>A record would print its secrets.</summary>
    public override string ToString() => Type ?? "";
}
