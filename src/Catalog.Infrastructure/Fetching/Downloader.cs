using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Catalog.Domain;

namespace Catalog.Infrastructure.Fetching;

/// <summary>
/// The only way this program reads an address that somebody else wrote. It checks every hop against the allowed places,
/// stops at the limits of size and time, and backs off.
/// An <see cref="InputException"/> is final; after a <see cref="FetchException"/> a later try may succeed.
/// </summary>
internal sealed class Downloader(FetchSettings settings, TimeProvider? time = null) : IDisposable
{
    private const int PatienceWithRateLimits = 3;
    private const int MaxRedirects = 5;

    private static readonly TimeSpan MaxBackOff = TimeSpan.FromMinutes(1);

    private readonly TimeProvider _time = time ?? TimeProvider.System;

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        AutomaticDecompression = DecompressionMethods.All,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { UserAgent = { new ProductInfoHeaderValue("catalog", "1.0") } },
    };

    /// <summary>An address for messages, without the query, where tokens live.</summary>
    public static string Describe(Uri address) =>
        address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <param name="destination">Seekable, since a further try starts it again.</param>
    /// <returns>The address that answered, which relative links start from.</returns>
    public async Task<Uri> CopyAsync(FetchRequest fetch, Gateway gateway, Stream destination, CancellationToken cancellation)
    {
        var address = fetch.Address;
        if (!gateway.Places.Allows(address))
        {
            throw Refuse(address, $"is not in a place that {gateway.Owner} allows");
        }

        if (address.IsFile)
        {
            destination.SetLength(0);
            await CopyFileAsync(fetch, gateway, destination, cancellation);
            return address;
        }

        // A provider that only wants us to slow down is waited for much longer than one that fails.
        var tries = 0;
        var faults = 0;
        bool IsWorthAnotherTry(Exception error)
        {
            if (gateway.IsInAHurry && error is ServerBusyException { AsksForAPause: true })
            {
                return false;
            }

            var isSlowedDown = error is ServerBusyException { IsRateLimit: true } && gateway.Throttle is not null;
            return MayPass(error) && (isSlowedDown ? tries < fetch.MaxTries * PatienceWithRateLimits : ++faults < fetch.MaxTries);
        }

        try
        {
            return await new RetryPolicy(IsWorthAnotherTry, settings.FirstBackOff, MaxBackOff, _time).RunAsync(
                () =>
                {
                    tries++;
                    return TryOnceAsync(fetch, gateway, destination, cancellation);
                },
                cancellation);
        }
        catch (Exception error) when (MayPass(error))
        {
            var effort = tries == 1 ? "" : $" in {tries} tries";
            throw new FetchException($"{Describe(address)} could not be fetched{effort}: {IoFaults.CauseOf(error)}.", error);
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool MayPass(Exception error) => error is HttpRequestException or IOException or InvalidDataException;

    private static async Task CopyAtMostAsync(
        Stream source, Stream destination, long maxBytes, Uri address, CancellationToken cancellation)
    {
        var buffer = new byte[64 << 10];
        long total = 0;
        while (await source.ReadAsync(buffer, cancellation) is > 0 and var count)
        {
            CheckSize(total += count, maxBytes, address);
            await destination.WriteAsync(buffer.AsMemory(0, count), cancellation);
        }
    }

    private static void CheckSize(long? bytes, long maxBytes, Uri address)
    {
        if (bytes > maxBytes)
        {
            throw Refuse(address, $"is larger than the limit of {maxBytes / 1048576.0:0.###} MB");
        }
    }

    private static InputException Refuse(Uri address, string cause) => new("href", $"{Describe(address)} {cause}.");

    private static async Task CopyFileAsync(
        FetchRequest fetch, Gateway gateway, Stream destination, CancellationToken cancellation)
    {
        var (address, maxBytes) = fetch;
        if (!gateway.Places.AllowsTargetOf(address.LocalPath))
        {
            throw Refuse(address, $"is a link that leads out of the folders that {gateway.Owner} allows");
        }

        var length = LocalPaths.LengthOf(address.LocalPath);
        if (length == 0)
        {
            throw Refuse(address, "is missing or empty");
        }

        CheckSize(length, maxBytes, address);
        try
        {
            await using var source = File.OpenRead(address.LocalPath);
            await CopyAtMostAsync(source, destination, maxBytes, address, cancellation);
        }
        catch (UnauthorizedAccessException)
        {
            throw Refuse(address, "may not be read by this user");
        }
        catch (IOException error)
        {
            throw new FetchException($"{Describe(address)} could not be copied: {IoFaults.CauseOf(error)}.", error);
        }
    }

    /// <summary>The request that a redirect asks for. A token goes along only within the origin that it was meant for.</summary>
    private static HttpRequestMessage Follow(
        HttpRequestMessage request, HttpResponseMessage response, FetchRequest fetch, Gateway gateway)
    {
        var address = fetch.Address;

        // A web server has no business pointing at our disk or our buckets, allowed or not.
        if (!Uri.TryCreate(request.RequestUri, response.Headers.Location, out var next) || next.Scheme is not ("http" or "https"))
        {
            throw Refuse(address, "redirects to something that is not a web address");
        }

        if (!gateway.Places.Allows(next))
        {
            var cause = $"{Describe(address)} redirects to {Describe(next)}, "
                + $"which is not in a place that {gateway.Owner} allows.";
            var advice = gateway.LoginAdvice(fetch) is { } login ? $" If that is a login page: {login}" : "";
            throw new InputException("href", cause + advice);
        }

        var followed = response.StatusCode == HttpStatusCode.SeeOther
            ? new HttpRequestMessage(HttpMethod.Get, next)
            : new HttpRequestMessage(request.Method, next) { Content = request.Content };
        var isSameOrigin = next.GetLeftPart(UriPartial.Authority) == request.RequestUri!.GetLeftPart(UriPartial.Authority);
        if (isSameOrigin && request.Headers.Authorization is { Scheme: "Bearer" } token)
        {
            followed.Headers.Authorization = token;
        }

        return followed;
    }

    private async Task<Uri> TryOnceAsync(FetchRequest fetch, Gateway gateway, Stream destination, CancellationToken cancellation)
    {
        await using var turn = gateway.Throttle is null ? null : await gateway.Throttle.TakeTurnAsync(cancellation);
        using var deadline = new CancellationTokenSource(settings.Timeout, _time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            destination.SetLength(0);
            return await CopyFromWebAsync(fetch, gateway, destination, mayRenew: true, either.Token);
        }
        catch (ServerBusyException busy) when (busy.AsksForAPause && !gateway.IsInAHurry)
        {
            gateway.Throttle?.Pause(busy.RetryAfter ?? settings.FirstBackOff);
            throw;
        }
        catch (Exception error) when (error is not InputException && either.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new FetchException($"it took longer than {settings.Timeout.TotalSeconds} s", error);
        }
    }

    private async Task<Uri> CopyFromWebAsync(
        FetchRequest fetch, Gateway gateway, Stream destination, bool mayRenew, CancellationToken cancellation)
    {
        var (address, maxBytes) = fetch;
        var target = address.Scheme == "s3" ? address : gateway.Secrets.AddTo(address);
        using var first = new HttpRequestMessage(HttpMethod.Get, target);
        if (fetch.JsonBody is { } body)
        {
            first.Method = HttpMethod.Post;
            first.Content = new StringContent(body, Encoding.UTF8, "application/json");
        }

        if (!fetch.IsPage || !gateway.HasOpenPages || address.Scheme == "s3")
        {
            await gateway.SignIn.PrepareAsync(first, _http, cancellation);
        }

        var request = first;
        for (var hop = 0; hop <= MaxRedirects; hop++)
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (response.StatusCode == HttpStatusCode.OK)
            {
                CheckSize(response.Content.Headers.ContentLength, maxBytes, address);
                var content = await response.Content.ReadAsStreamAsync(cancellation);
                await CopyAtMostAsync(content, destination, maxBytes, address, cancellation);
                return hop == 0 ? address : request.RequestUri!;
            }

            if ((int)response.StatusCode is >= 300 and < 400 && response.Headers.Location is not null)
            {
                request = Follow(request, response, fetch, gateway);
                continue;
            }

            await Refusal.CheckBusyAsync(response, "it", _time, cancellation);
            var refusal = await Refusal.ExplainAsync(response, address, gateway.LoginAdvice(fetch), cancellation);

            // A token may be withdrawn before its time, or the provider's clock may be ahead of ours.
            var isTokenAtFault = refusal.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
            if (!mayRenew || !isTokenAtFault || !gateway.SignIn.Forget(first))
            {
                throw refusal;
            }

            return await CopyFromWebAsync(fetch, gateway, destination, mayRenew: false, cancellation);
        }

        throw Refuse(address, $"redirects more than {MaxRedirects} times");
    }
}
