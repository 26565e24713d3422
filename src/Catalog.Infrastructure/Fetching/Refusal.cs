using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Catalog.Domain;

namespace Catalog.Infrastructure.Fetching;

/// <summary>A server answered that it will not serve an address. The message is fit for users.</summary>
internal sealed class RefusedException(HttpStatusCode status, string message) : InputException("href", message)
{
    public HttpStatusCode Status => status;
}

/// <summary>
/// Reads an answer that is not the one asked for. Its body may repeat a secret, so only codes that we know are passed on.
/// </summary>
internal static partial class Refusal
{
    private const int BytesRead = 4096;

    /// <summary>The codes of S3, Azure, Earthdata and Copernicus that have to do with signing in.</summary>
    private static readonly Dictionary<string, string> LoginCodes = new()
    {
        ["InvalidAccessKeyId"] = "the access key is not known there",
        ["SignatureDoesNotMatch"] = "the secret key does not belong to the access key",
        ["ExpiredToken"] = "the session token has expired",
        ["InvalidToken"] = "the session token is not valid",
        ["AccessDenied"] = "the bucket wants a key that may read it, and requester_pays if its readers pay",
        ["RequestTimeTooSkewed"] = "this machine's clock is wrong",
        ["AuthorizationHeaderMalformed"] = "the bucket is in another region",
        ["IllegalLocationConstraintException"] = "the bucket is in another region",
        ["PermanentRedirect"] = "the bucket is in another region",
        ["AuthenticationFailed"] = "the SAS token is not accepted",
        ["PublicAccessNotPermitted"] = "the storage account wants a SAS token",
        ["ResourceNotFound"] = "the file is missing, or it wants a SAS token",
        ["invalid_token"] = "the token has expired or been revoked",
        ["EULA Acceptance Failure"] = "the account has yet to accept this data's licence. Open the address once in a browser",
        ["DAT-ZIP-604"] = "it wants a token",
        ["DAT-ZIP-609"] = "only a token of the client cdse-public may download",
    };

    /// <summary>Throws if the server asks us to come back later.</summary>
    /// <param name="who">The server, for messages.</param>
    public static async Task CheckBusyAsync(
        HttpResponseMessage response, string who, TimeProvider time, CancellationToken cancellation)
    {
        var status = (int)response.StatusCode;
        if (status is not (408 or 429 or 500 or > 501))
        {
            return;
        }

        var header = response.Headers.RetryAfter;
        var wait = header?.Delta ?? (header?.Date - time.GetUtcNow());
        if (wait is null && status == 429
            && WaitInText().Match(await StartOfAsync(response, cancellation)) is { Success: true } text)
        {
            wait = TimeSpan.FromSeconds(int.Parse(text.Groups[1].ValueSpan, provider: null));
        }

        throw new ServerBusyException(status, wait, who);
    }

    public static async Task<RefusedException> ExplainAsync(
        HttpResponseMessage response, Uri address, string? loginAdvice, CancellationToken cancellation)
    {
        var status = response.StatusCode;
        var body = await StartOfAsync(response, cancellation);

        // Earthdata says invalid_token beside the real cause, too.
        var code = ErrorCode().Matches(body)
            .Select(match => match.Groups[1].Value)
            .OrderBy(found => found == "invalid_token")
            .FirstOrDefault(LoginCodes.ContainsKey);
        var message = new StringBuilder($"{Downloader.Describe(address)} answered {(int)status} ");
        message.Append(code is null ? $"({status})." : $"({code}): {LoginCodes[code]}.");
        var region = response.Headers.TryGetValues("x-amz-bucket-region", out var regions)
            ? regions.First()
            : RegionInBody().Match(body).Groups[1].Value;
        if (Region().IsMatch(region))
        {
            message.Append(provider: null, $" Its region is {region}.");
        }

        if (loginAdvice is not null && (code is not null || status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden))
        {
            message.Append(' ').Append(loginAdvice);
        }

        return new RefusedException(status, message.ToString());
    }

    private static async Task<string> StartOfAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        var buffer = new byte[BytesRead];
        var body = await response.Content.ReadAsStreamAsync(cancellation);
        var count = await body.ReadAtLeastAsync(buffer, BytesRead, throwOnEndOfStream: false, cancellation);
        return Encoding.UTF8.GetString(buffer, 0, count);
    }

    /// <summary>Planetary Computer sends no Retry-After, and says "Try again in 7 seconds".</summary>
    [GeneratedRegex(@"\b([0-9]{1,5}) ?seconds?\b")]
    private static partial Regex WaitInText();

    [GeneratedRegex("""(?:<Code>|"(?:code|error|error_description)" *: *")([\w -]+)""")]
    private static partial Regex ErrorCode();

    [GeneratedRegex("^[a-z0-9-]{1,30}$")]
    private static partial Regex Region();

    [GeneratedRegex("<Region>([^<]*)</Region>")]
    private static partial Regex RegionInBody();
}
