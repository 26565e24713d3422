using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>Copernicus's Keycloak, and the check that its download service makes.</summary>
internal sealed class OidcGate(Tokens tokens)
{
    public const string Username = "grower+1@example.com";

    private int _sessions;

    public string Password { get; } = $"{Tokens.NewSecret()} &%é";

    public Tokens RefreshTokens { get; } = new(TimeSpan.FromHours(1));

    /// <summary>Each sign-in by password opens one, of the 100 that an account may have. A refresh opens none.</summary>
    public int Sessions => _sessions;

    public Reply Issue(HttpRequest request)
    {
        if (request.Method != "POST" || request.ContentType?.Split(';')[0] != "application/x-www-form-urlencoded")
        {
            return Error(400, "invalid_request", "Missing form parameter: grant_type");
        }

        var form = request.Form;
        if (form["client_id"] != "cdse-public")
        {
            return Error(401, "invalid_client", "Invalid client or Invalid client credentials");
        }

        switch (form["grant_type"].ToString())
        {
            case "password" when form["username"] == Username && form["password"] == Password:
                Interlocked.Increment(ref _sessions);
                return Grant();
            case "password":
                return Error(401, "invalid_grant", "Invalid user credentials");
            case "refresh_token":
                return RefreshTokens.Accept(form["refresh_token"]) ? Grant() : Error(400, "invalid_grant", "Token is not active");
            default:
                return Error(400, "unsupported_grant_type", "Unsupported grant_type");
        }
    }

    public Reply? Check(HttpRequest request)
    {
        if (request.Headers.Authorization.ToString().Split(' ') is not ["Bearer", var token])
        {
            return Reply.Json(401, new { code = "DAT-ZIP-604", message = "Token not found" });
        }

        return tokens.Accept(token) ? null : Reply.Json(401, new { message = "Token is expired" });
    }

    private static Reply Error(int status, string error, string description) =>
        Reply.Json(status, new { error, error_description = description });

    private Reply Grant() => Reply.Json(200, new
    {
        access_token = tokens.Issue().Token,
        expires_in = (int)tokens.Lifetime.TotalSeconds,
        refresh_token = RefreshTokens.Issue().Token,
        refresh_expires_in = (int)RefreshTokens.Lifetime.TotalSeconds,
        token_type = "Bearer",
    });
}
