using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>
/// S3's checks on a path-style request, with Signature Version 4 worked out afresh. Like Copernicus, and unlike Amazon, it takes
/// no presigned URL.
/// </summary>
internal sealed partial record S3Gate(string Region)
{
    public bool IsPublic { get; init; }

    public bool RequesterPays { get; init; }

    public string AccessKey { get; } = $"AKIA{Tokens.SecretMark}{Guid.NewGuid():N}"[..20];

    public string SecretKey { get; } = Tokens.NewSecret();

    /// <summary>Set for temporary keys, which work only with it.</summary>
    public string? SessionToken { get; init; }

    private static Reply Denied => Reply.Xml(403, "AccessDenied", "Access Denied");

    public Reply? Check(HttpRequest request)
    {
        if (request.Query.ContainsKey("X-Amz-Signature") || request.Query.ContainsKey("Signature"))
        {
            return UnknownKey("");
        }

        if (request.Headers.Authorization.Count == 0)
        {
            return IsPublic ? null : Denied;
        }

        var isPaidFor = !RequesterPays || request.Headers["x-amz-request-payer"] == "requester";
        return CheckSignature(request) ?? (isPaidFor ? null : Denied);
    }

    private Reply? CheckSignature(HttpRequest request)
    {
        var parts = Authorization().Match(request.Headers.Authorization.ToString());
        string Part(string name) => parts.Groups[name].Value;
        string Header(string name) => request.Headers[name].ToString().Trim();
        if (!parts.Success || Part("region") != Region)
        {
            return Reply.Xml(
                400,
                "AuthorizationHeaderMalformed",
                $"The authorization header is malformed; the region '{Part("region")}' is wrong; expecting '{Region}'",
                $"<Region>{Region}</Region>");
        }

        var token = Header("x-amz-security-token");
        if (Part("key") != AccessKey || (SessionToken is not null && token == ""))
        {
            return UnknownKey(Part("key"));
        }

        if (token != (SessionToken ?? ""))
        {
            return Reply.Xml(
                400, "InvalidToken", "The provided token is malformed or otherwise invalid.", $"<Token-0>{token}</Token-0>");
        }

        var payload = Header("x-amz-content-sha256");
        if (payload != "UNSIGNED-PAYLOAD" && payload != Hash(""))
        {
            return Reply.Xml(400, "InvalidRequest", "Missing required header for this request: x-amz-content-sha256");
        }

        var date = Header("x-amz-date");
        if (!DateTimeOffset.TryParseExact(date, "yyyyMMdd'T'HHmmssK", null, DateTimeStyles.None, out var time)
            || (time - DateTimeOffset.UtcNow).Duration() > TimeSpan.FromMinutes(15))
        {
            return Reply.Xml(403, "RequestTimeTooSkewed", "The request time is too far from the current time.");
        }

        var signed = Part("headers").Split(';').Order(StringComparer.Ordinal).ToList();
        var mustBeSigned = request.Headers.Keys.Where(name => name.StartsWith("x-amz-", StringComparison.OrdinalIgnoreCase));
        if (mustBeSigned.Append("host").Except(signed, StringComparer.OrdinalIgnoreCase).Any())
        {
            return Reply.Xml(403, "AccessDenied", "There were headers present in the request which were not signed");
        }

        var query = request.Query.Select(pair => $"{Uri.EscapeDataString(pair.Key)}={Uri.EscapeDataString($"{pair.Value}")}");
        var canonical = string.Join(
            '\n',
            request.Method,
            string.Join('/', request.Path.Value!.Split('/').Select(Uri.EscapeDataString)),
            string.Join('&', query.Order(StringComparer.Ordinal)),
            string.Concat(signed.Select(name => $"{name}:{Header(name)}\n")),
            string.Join(';', signed),
            payload);
        string[] scope = [date[..8], Region, "s3", "aws4_request"];
        var toSign = $"AWS4-HMAC-SHA256\n{date}\n{string.Join('/', scope)}\n{Hash(canonical)}";
        var signature = scope.Append(toSign).Aggregate(
            Encoding.UTF8.GetBytes($"AWS4{SecretKey}"), (key, text) => HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text)));
        return Convert.ToHexStringLower(signature) == Part("signature") && Part("day") == scope[0] ? null : Reply.Xml(
            403,
            "SignatureDoesNotMatch",
            "The request signature we calculated does not match the signature you provided.",
            $"<AWSAccessKeyId>{AccessKey}</AWSAccessKeyId><CanonicalRequest>{canonical}</CanonicalRequest>");
    }

    private static Reply UnknownKey(string key) => Reply.Xml(
        403,
        "InvalidAccessKeyId",
        "The AWS Access Key Id you provided does not exist in our records.",
        $"<AWSAccessKeyId>{key}</AWSAccessKeyId>");

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    [GeneratedRegex(@"^AWS4-HMAC-SHA256 Credential=(?<key>[^/]+)/(?<day>\d{8})/(?<region>[^/]+)/s3/aws4_request, ?"
        + "SignedHeaders=(?<headers>[a-z0-9;-]+), ?Signature=(?<signature>[0-9a-f]{64})$")]
    private static partial Regex Authorization();
}
