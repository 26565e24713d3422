using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>NASA's Thin Egress App, which trades an Earthdata token for a signed URL on another origin.</summary>
internal sealed class EarthdataGate(Tokens signatures, string loginUrl, string filesUrl)
{
    public string Token { get; } = $"eyJhbGciOiJSUzI1NiJ9.eyJ1aWQiOiJncm93ZXIifQ.{Tokens.SecretMark}{Guid.NewGuid():N}";

    /// <summary>For an account that has not accepted the archive's terms.</summary>
    public static Reply TermsNotAccepted(string page) => Reply.Json(
        403, new { error = "invalid_token", error_description = "EULA Acceptance Failure", resolution_url = page });

    /// <summary>A token that is not even a JWT is treated like none.</summary>
    public Reply Redirect(HttpRequest request)
    {
        if (request.Headers.Authorization.ToString().Split(' ') is not ["Bearer", var token] || token.Split('.').Length != 3)
        {
            return Reply.Redirect(302, $"{loginUrl}?client_id=archive&response_type=code&state={request.Path}");
        }

        if (token != Token)
        {
            return Reply.Json(401, new { error = "invalid_token", error_description = "The token has expired" });
        }

        var (signature, _) = signatures.Issue(request.Path);
        return Reply.Redirect(303, $"{filesUrl}{request.Path}?A-userid=grower&X-Amz-Signature={Uri.EscapeDataString(signature)}");
    }

    public Reply? Check(HttpRequest request)
    {
        if (request.Headers.Authorization is [var sent])
        {
            return Reply.Xml(400, "InvalidArgument", "Only one auth mechanism allowed", $"<ArgumentValue>{sent}</ArgumentValue>");
        }

        return signatures.Accept(request.Query["X-Amz-Signature"], request.Path)
            ? null
            : Reply.Xml(403, "AccessDenied", "Access Denied");
    }
}
