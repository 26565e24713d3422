using Catalog.Domain.Search;

namespace Catalog.Api.Access;

/// <summary>Who sent a request, and what they may do.</summary>
/// <param name="Name">The name of their key, or one of the two names below, which no key can take.</param>
internal sealed record Caller(string Name, KeyScope Scope)
{
    public const string Anonymous = "anonymous";

    /// <summary>The holder of <c>CATALOG_API_KEY</c>, or of the key in the data folder.</summary>
    public const string Main = "main";

    private static readonly Caller Nobody = new(Anonymous, KeyScope.Anyone);

    /// <summary>Any key may read what is private.</summary>
    public bool HasKey => Name != Anonymous;

    /// <summary>Whoever may write must find what they wrote.</summary>
    public Freshness Freshness => Scope >= KeyScope.Write ? Freshness.Current : Freshness.Recent;

    public static Caller Of(HttpContext context) => context.Features.Get<Caller>() ?? Nobody;

    /// <summary>Lets a handler ask for its caller as a parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(Of(context));
}
