using System.Net.Http.Headers;
using System.Text;
using Catalog.Api.Http;
using Catalog.Infrastructure;
using Microsoft.AspNetCore.Http.HttpResults;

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
        services.AddSingleton(new KeyRing(settings)).AddRateLimits(settings);

    public static void UseAccess(this IApplicationBuilder app) => app.Use(IdentifyAsync).UseRateLimits().Use(GuardAsync);

    public static TBuilder Requires<TBuilder>(this TBuilder route, KeyScope scope)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(scope);

    public static KeyScope RequiredScope(IEnumerable<object> metadata, string method) =>
        metadata.OfType<KeyScope>().Cast<KeyScope?>().LastOrDefault()
        ?? (HttpMethods.IsGet(method) || HttpMethods.IsHead(method) ? KeyScope.Read : KeyScope.Write);

    /// <summary>Whether the caller's key has a scope, for a route where one option asks more than the rest.</summary>
    public static bool Holds(this HttpContext context, KeyScope scope) => Caller.Of(context).Scope >= scope;

    /// <summary>The answer to a caller who has no key, or a wrong one.</summary>
    public static ProblemHttpResult Challenge(HttpContext context)
    {
        context.Response.Headers.WWWAuthenticate =
            IsDashboard(context.Request) ? "Basic realm=\"Any name; an admin key as the password\"" : "Bearer";
        var cause = PresentedKey(context.Request) is null
            ? "This needs the header 'Authorization: Bearer KEY'."
            : "The API key is wrong.";
        return Problems.Of(StatusCodes.Status401Unauthorized, cause, "Authorization");
    }

    private static KeyScope RequiredScope(HttpContext context) =>
        context.GetEndpoint() is RouteEndpoint route ? RequiredScope(route.Metadata, context.Request.Method) : KeyScope.Anyone;

    private static async Task IdentifyAsync(HttpContext context, RequestDelegate next)
    {
        // Health checks must answer even when the keys cannot be looked up.
        var key = context.Request.Path.StartsWithSegments("/health") ? null : PresentedKey(context.Request);
        context.Features.Set(await context.RequestServices.GetRequiredService<KeyRing>().IdentifyAsync(key, context));
        await next(context);
    }

    private static Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var (caller, required) = (Caller.Of(context), RequiredScope(context));
        if (caller.Scope >= required)
        {
            return next(context);
        }

        var shortfall = $"The key '{caller.Name}' has the scope {Spell(caller.Scope)}, and this needs {Spell(required)}.";
        var refusal = caller.Name == Caller.Anonymous
            ? Challenge(context)
            : Problems.Of(StatusCodes.Status403Forbidden, shortfall, "Authorization");
        return refusal.ExecuteAsync(context);
    }

    private static string Spell(KeyScope scope) => scope.ToString().ToLowerInvariant();

    private static bool IsDashboard(HttpRequest request) => request.Path.StartsWithSegments("/jobs");

    /// <summary>
    /// A browser resends Basic credentials unasked, so they count only on the dashboard, and never from another site.
    /// </summary>
    private static string? PresentedKey(HttpRequest request)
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
        return IsDashboard(request) && ownPage && Convert.TryFromBase64String(header.Parameter, login, out var length)
            ? Encoding.UTF8.GetString(login, 0, length).Split(':', 2)[^1]
            : null;
    }
}
