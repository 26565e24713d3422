using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Infrastructure.Webhooks;
using Microsoft.Extensions.DependencyInjection;

namespace Catalog.Worker.Webhooks;

internal static class WebhookServices
{
    public static IServiceCollection AddWebhooks(this IServiceCollection services) => services
        .AddSingleton<MaskStore>()
        .AddSingleton<FieldSearch>()
        .AddSingleton<ScenePoller>()
        .AddSingleton<MatchFinder>()
        .AddSingleton<WebhookSender>()
        .AddScoped<FieldStore>()
        .AddScoped<SavedSearchStore>()
        .AddScoped<WebhookStore>()
        .AddScoped<WebhookRunner>();
}
