using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Catalog.Api.Http;
using Catalog.Infrastructure;

namespace Catalog.Api.Access;

/// <summary>What a route asks of its caller. Each scope includes those before it.</summary>
internal enum KeyScope
{
    Anyone,
    Read,
    Write,
    Admin,
}

/// <summary>Guards every route. One that states no scope needs Read for GET and HEAD, and Write for anything else.</summary>
internal static class AccessControl
{
    public static IServiceCollection AddAccess(this IServiceCollection services, Settings settings) =>
        services.AddSingleton(new MainKey(settings.Text(Settings.ApiKey) ?? DataFolder.Secret(new DataFolder(settings).ApiKeyFile)));

    public static void UseAccess(this IApplicationBuilder app) => app.Use(GuardAsync);

    public static TBuilder Requires<TBuilder>(this TBuilder route, KeyScope scope)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(scope);

    public static KeyScope RequiredScope(IEnumerable<object> metadata, string method) =>
        metadata.OfType<KeyScope>().Cast<KeyScope?>().LastOrDefault() ?? (HttpMethods.IsGet(method) || HttpMethods.IsHead(method) ? KeyScope.Read : KeyScope.Write);

    /// <summary>Whether the caller's key has a scope, for a route where one option asks more than the rest.</summary>
    public static bool Holds(this HttpContext context, KeyScope scope) => context.Items[typeof(KeyScope)] is KeyScope held && held >= scope;

    private static Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var dashboard = context.Request.Path.StartsWithSegments("/jobs");
        var key = PresentedKey(context.Request, dashboard);
        context.Items[typeof(KeyScope)] = key is not null && context.RequestServices.GetRequiredService<MainKey>().Matches(key) ? KeyScope.Admin : KeyScope.Read;
        if (context.GetEndpoint() is not RouteEndpoint route || context.Holds(RequiredScope(route.Metadata, context.Request.Method)))
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = dashboard ? "Basic realm=\"Any name; the API key as the password\"" : "Bearer";
        var cause = key is null ? "This needs the header 'Authorization: Bearer KEY'." : "The API key is wrong.";
        return Problems.Of(StatusCodes.Status401Unauthorized, cause, "Authorization").ExecuteAsync(context);
    }

    /// <summary>A browser resends Basic credentials unasked, so they count only on the dashboard, and never from another site.</summary>
    private static string? PresentedKey(HttpRequest request, bool dashboard)
    {
        if (!AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header) || header.Parameter is null)
        {
            return null;
        }

        if (header.Scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return header.Parameter;
        }

        var login = new byte[header.Parameter.Length];
        var ownPage = HttpMethods.IsGet(request.Method) || request.Headers["Sec-Fetch-Site"] == "same-origin";
        return dashboard && ownPage && Convert.TryFromBase64String(header.Parameter, login, out var length)
            ? Encoding.UTF8.GetString(login, 0, length).Split(':', 2)[^1]
            : null;
    }

    private sealed class MainKey(string key)
    {
        private readonly byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(key));

        public bool Matches(string given) => CryptographicOperations.FixedTimeEquals(hash, SHA256.HashData(Encoding.UTF8.GetBytes(given)));
    }
}
