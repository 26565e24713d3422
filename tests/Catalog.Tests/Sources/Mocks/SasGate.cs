using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>The Planetary Computer's token route, and Azure's check on a blob.</summary>
internal sealed class SasGate(Tokens tokens)
{
    /// <summary>The wait is in the text alone.</summary>
    public static Reply TooMany(int seconds) =>
        Reply.Json(429, new { statusCode = 429, message = $"Rate limit is exceeded. Try again in {seconds} seconds." });

    /// <summary>Answers <c>.../token/{account}/{container}</c>.</summary>
    public Reply Issue(HttpRequest request)
    {
        if (request.Path.Value!.Split('/') is not [.., "token", var account, var container])
        {
            return Reply.Json(404, new { detail = "Not Found" });
        }

        var (signature, expiry) = tokens.Issue($"{account}/{container}");
        return Reply.Json(200, new Dictionary<string, string>
        {
            ["msft:expiry"] = $"{expiry:s}Z",
            ["token"] = $"st={Escape(expiry.AddDays(-1))}&se={Escape(expiry)}&sp=rl&sv=2025-07-05&sr=c"
                + $"&sig={Uri.EscapeDataString(signature)}",
        });
    }

    /// <summary>The account is the host's first label, which on loopback is 127.</summary>
    public Reply? Check(HttpRequest request)
    {
        if (!request.Query.ContainsKey("sig"))
        {
            return Reply.Xml(409, "PublicAccessNotPermitted", "Public access is not permitted on this storage account.");
        }

        var scope = $"{request.Host.Host.Split('.')[0]}/{request.Path.Value!.Split('/')[1]}";
        return request.Query["sp"] == "rl" && tokens.Accept(request.Query["sig"], scope)
            ? null
            : Reply.Xml(403, "AuthenticationFailed", "Server failed to authenticate the request.");
    }

    private static string Escape(DateTime time) => Uri.EscapeDataString($"{time:s}Z");
}
