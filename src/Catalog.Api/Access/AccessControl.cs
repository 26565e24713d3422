using System.Net.Http.Headers;
using System.Text;
using Catalog.Api.Http;
using Catalog.Infrastructure;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Catalog.Api.Access;

/// <summary>Guards every route by its <see cref="RouteScopes"/>.</summary>
internal static class AccessControl
{
    public static IServiceCollection AddAccess(this IServiceCollection services) => services
        .AddValidatedOptions(AccessOptions.From)
        .AddSingleton<KeyRing>()
        .AddRateLimits()
        .Configure<SwaggerGenOptions>(KeyDescription.AddTo);

    /// <summary>The limit comes before the look-up of a key, so that a refused request costs the database nothing.</summary>
    public static void UseAccess(this IApplicationBuilder app) => app.Use(NameCallerAsync).UseRateLimits().Use(GuardAsync);

    public static TBuilder Requires<TBuilder>(this TBuilder route, KeyScope scope)
        where TBuilder : IEndpointConventionBuilder => route.Requires(new RouteScopes(scope, scope));

    public static TBuilder Requires<TBuilder>(this TBuilder route, RouteScopes scopes)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(scopes);

    /// <summary>For routes whose answer to a key may hold what is private, which no cache may keep or hand to others.</summary>
    public static RouteGroupBuilder MayAnswerInPrivate(this RouteGroupBuilder routes) => routes.AddEndpointFilter((call, next) =>
    {
        var headers = call.HttpContext.Response.Headers;
        headers.Append(HeaderNames.Vary, HeaderNames.Authorization);
        if (Caller.Of(call.HttpContext).HasKey)
        {
            headers.CacheControl = "private, no-store";
        }

        return next(call);
    });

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

    private static async Task NameCallerAsync(HttpContext context, RequestDelegate next)
    {
        var keys = context.RequestServices.GetRequiredService<KeyRing>();
        var name = await keys.NameAsync(PresentedKey(context.Request), context.RequestServices);
        context.Features.Set(new Caller(name, KeyScope.Anyone));
        await next(context);
    }

    private static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var keys = context.RequestServices.GetRequiredService<KeyRing>();
        var caller = await keys.VerifyAsync(PresentedKey(context.Request), context.RequestServices, context.RequestAborted);
        context.Features.Set(caller);

        // With no route there is nothing to guard: the answer is 404 or 405.
        var required = context.GetEndpoint() is RouteEndpoint route
            ? RouteScopes.Required(route.Metadata, context.Request.Method)
            : KeyScope.Anyone;
        if (caller.Scope >= required)
        {
            await next(context);
            return;
        }

        var shortfall = $"The key '{caller.Name}' has the scope {Spell(caller.Scope)}, and this needs {Spell(required)}.";
        var refusal = caller.Name == Caller.Anonymous
            ? Challenge(context)
            : Problems.Of(StatusCodes.Status403Forbidden, shortfall, "Authorization");
        await refusal.ExecuteAsync(context);
    }

    private static string Spell(KeyScope scope) => scope.ToString().ToLowerInvariant();

    private static bool IsDashboard(HttpRequest request) => request.Path.StartsWithSegments("/jobs");

    /// <summary>
    /// A browser resends Basic credentials unasked, so they count only on the dashboard, and never from another site.
    /// </summary>
    private static string? PresentedKey(HttpRequest request)
    {
        // Health checks must answer even when the keys cannot be looked up.
        if (request.Path.StartsWithSegments("/health"))
        {
            return null;
        }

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
