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
    private const int MaxTries = 4;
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
    /// <param name="jsonBody">Makes the request a POST.</param>
    /// <returns>The address that answered, which relative links start from.</returns>
    public async Task<Uri> CopyAsync(
        Uri address, Stream destination, long maxBytes, string? jsonBody, CancellationToken cancellation)
    {
        Check(address);
        if (address.IsFile)
        {
            await CopyFileAsync(address, destination, maxBytes, cancellation);
            return address;
        }

        var retries = new RetryPolicy(MayPass, settings.FirstBackOff, MaxBackOff, _time) { MaxTries = MaxTries };
        try
        {
            return await retries.RunAsync(TryOnceAsync, cancellation);
        }
        catch (Exception error) when (MayPass(error))
        {
            throw new FetchException(
                $"{Describe(address)} could not be fetched in {MaxTries} tries: {IoFaults.CauseOf(error)}.", error);
        }

        async Task<Uri> TryOnceAsync()
        {
            using var deadline = new CancellationTokenSource(settings.Timeout, _time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
            try
            {
                destination.SetLength(0);
                return await CopyFromWebAsync(address, destination, maxBytes, jsonBody, either.Token);
            }
            catch (Exception error) when (error is not InputException && either.IsCancellationRequested)
            {
                cancellation.ThrowIfCancellationRequested();
                throw new FetchException($"it took longer than {settings.Timeout.TotalSeconds} s", error);
            }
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

    private void CheckStatus(HttpResponseMessage response, Uri address)
    {
        var status = (int)response.StatusCode;
        if (status is 408 or 429 or >= 500)
        {
            var asked = response.Headers.RetryAfter;
            throw new ServerBusyException(status, asked?.Delta ?? (asked?.Date - _time.GetUtcNow()));
        }

        if (status != 200)
        {
            throw Refuse(address, $"answered {status} ({response.StatusCode})");
        }
    }

    private static InputException Refuse(Uri address, string cause) => new("href", $"{Describe(address)} {cause}.");

    private void Check(Uri address)
    {
        if (!settings.Allow.Allows(address))
        {
            throw Refuse(address, $"is not in a place that {FetchSettings.AllowSetting} allows");
        }
    }

    private async Task CopyFileAsync(Uri address, Stream destination, long maxBytes, CancellationToken cancellation)
    {
        if (!settings.Allow.AllowsTargetOf(address.LocalPath))
        {
            throw Refuse(address, $"is a link that leads out of the folders that {FetchSettings.AllowSetting} allows");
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

    private async Task<Uri> CopyFromWebAsync(
        Uri address, Stream destination, long maxBytes, string? jsonBody, CancellationToken cancellation)
    {
        var current = address;
        for (var hop = 0; hop <= MaxRedirects; hop++)
        {
            var target = current.Scheme == "s3" ? await S3Addresses.ToWebAsync(current, settings) : current;
            using var request = new HttpRequestMessage(jsonBody is null ? HttpMethod.Get : HttpMethod.Post, target);
            request.Content = jsonBody is null ? null : new StringContent(jsonBody, Encoding.UTF8, "application/json");
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if ((int)response.StatusCode is not (>= 300 and < 400) || response.Headers.Location is not { } location)
            {
                CheckStatus(response, address);
                CheckSize(response.Content.Headers.ContentLength, maxBytes, address);
                var body = await response.Content.ReadAsStreamAsync(cancellation);
                await CopyAtMostAsync(body, destination, maxBytes, address, cancellation);
                return current;
            }

            // A web server has no business pointing at our disk or our buckets, allowed or not.
            current = Uri.TryCreate(target, location, out var next) && next.Scheme is "http" or "https"
                ? next
                : throw Refuse(address, "redirects to something that is not a web address");
            jsonBody = response.StatusCode == HttpStatusCode.SeeOther ? null : jsonBody;
            Check(current);
        }

        throw Refuse(address, $"redirects more than {MaxRedirects} times");
    }
}
