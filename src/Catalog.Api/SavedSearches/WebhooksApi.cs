using System.Text.Json.Serialization;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Infrastructure.Webhooks;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Catalog.Api.SavedSearches;

internal sealed record WebhookRequest(string? Url);

internal enum WebhookStatus
{
    Starting,
    Active,
    Failing,
    Disabled,
}

/// <param name="Url">Without its query and user info.</param>
internal sealed record WebhookView(
    string Url, WebhookStatus Status, DateTime? LastDeliveryAt, string? LastError, DateTime? LastErrorAt, int Failures,
    DateTime? NextTryAt)
{
    /// <summary>Shown once, when the webhook is set.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Secret { get; init; }

    public static WebhookView Of(Webhook hook) => new(
        WebhookAddress.Shown(hook.Url),
        StatusOf(hook),
        hook.LastDeliveryAt,
        hook.LastError,
        hook.LastErrorAt,
        hook.Failures,
        hook.NextTryAt);

    private static WebhookStatus StatusOf(Webhook hook) => hook switch
    {
        { NextTryAt: null } => WebhookStatus.Disabled,
        { Failures: > 0 } => WebhookStatus.Failing,
        { IsStarting: true } => WebhookStatus.Starting,
        _ => WebhookStatus.Active,
    };
}

internal static class WebhooksApi
{
    public static void MapWebhooks(this RouteGroupBuilder searches)
    {
        // A webhook makes the workers call any address, inside their own network too.
        var routes = searches.MapGroup("/{searchId}/webhook").Requires(KeyScope.Admin);
        routes.MapPut("", SetAsync)
            .WithName("setWebhook")
            .WithSummary("Post the search's new matches to a URL; the signing secret is shown only now")
            .WithJsonExample("""{"url": "http://127.0.0.1:9000/clear"}""");
        routes.MapGet("", GetAsync).WithName("getWebhook").WithSummary("A webhook's last delivery, last error and next try");
        routes.MapDelete("", DeleteAsync).WithName("deleteWebhook").WithSummary("Delete a webhook");
    }

    private static async Task<Results<Created<WebhookView>, Ok<WebhookView>>> SetAsync(
        string searchId, WebhookRequest request, WebhookStore store, Links links, CancellationToken cancellation)
    {
        var (hook, isNew) = await store.SetAsync(searchId, WebhookAddress.Parse(request.Url), links.Base, cancellation);
        var view = WebhookView.Of(hook) with { Secret = WebhookSignature.Spell(hook.Secret) };
        return isNew ? TypedResults.Created(links.To("searches", searchId, "webhook"), view) : TypedResults.Ok(view);
    }

    private static async Task<Ok<WebhookView>> GetAsync(string searchId, WebhookStore store, CancellationToken cancellation) =>
        TypedResults.Ok(WebhookView.Of(await store.GetAsync(searchId, cancellation)));

    private static async Task<NoContent> DeleteAsync(string searchId, WebhookStore store, CancellationToken cancellation)
    {
        await store.DeleteAsync(searchId, cancellation);
        return TypedResults.NoContent();
    }
}
