using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Webhooks;

namespace Catalog.Worker.Webhooks;

/// <summary>Makes one signed try at posting a webhook's message. The answer's body is never read.</summary>
internal sealed class WebhookSender(TimeProvider time) : IDisposable
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(15);

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { UserAgent = { new ProductInfoHeaderValue("catalog", "1.0") } },
    };

    /// <exception cref="DeliveryException">The receiver did not accept it.</exception>
    public async Task PostAsync(Webhook hook, CancellationToken stopping)
    {
        using var request = RequestFor(hook);
        using var deadline = new CancellationTokenSource(TimeLimit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping, deadline.Token);
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
            if (!response.IsSuccessStatusCode)
            {
                throw RefusalOf(response);
            }
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            throw new DeliveryException($"The receiver did not answer within {TimeLimit.TotalSeconds} s.");
        }
        catch (Exception error) when (IoFaults.IsNetwork(error))
        {
            throw new DeliveryException($"The receiver cannot be reached: {IoFaults.CauseOf(error)}.");
        }
    }

    public void Dispose() => _http.Dispose();

    private HttpRequestMessage RequestFor(Webhook hook)
    {
        var url = new Uri(hook.Url);
        var timestamp = time.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var withoutLogin = url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
        var request = new HttpRequestMessage(HttpMethod.Post, withoutLogin)
        {
            Content = new StringContent(hook.Message!, new MediaTypeHeaderValue("application/json")),
            Headers =
            {
                { "webhook-id", hook.MessageId },
                { "webhook-timestamp", timestamp },
                { "webhook-signature", WebhookSignature.Of(hook.Secret, hook.MessageId!, timestamp, hook.Message!) },
            },
        };

        // HttpClient would drop a login that is written in the URL.
        if (url.UserInfo.Length > 0)
        {
            var login = Uri.UnescapeDataString(url.UserInfo.Contains(':') ? url.UserInfo : $"{url.UserInfo}:");
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(login)));
        }

        return request;
    }

    private DeliveryException RefusalOf(HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        if (response.StatusCode == HttpStatusCode.Gone)
        {
            return new("The receiver answered 410, so the webhook is disabled. Set it again to resume.") { IsFinal = true };
        }

        var advice = status is >= 300 and < 400 ? " Redirects are not followed, so set the webhook to the final URL." : "";
        var retryAfter = response.Headers.RetryAfter;
        return new($"The receiver answered {status}.{advice}")
        {
            RetryAfter = retryAfter?.Delta ?? retryAfter?.Date - time.GetUtcNow(),
        };
    }
}
