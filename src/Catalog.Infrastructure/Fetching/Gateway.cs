namespace Catalog.Infrastructure.Fetching;

/// <summary>The places that a download may reach, and how it gets in.</summary>
/// <param name="Owner">What names the places, for messages.</param>
internal sealed record Gateway(string Owner, AllowList Places, SignIn SignIn)
{
    /// <summary>Added to the query of each request, but not after a redirect.</summary>
    public UrlSecrets Secrets { get; init; } = UrlSecrets.None;

    /// <summary>Whether the catalog itself is open, and only its files need the sign-in.</summary>
    public bool HasOpenPages { get; init; }

    public Throttle? Throttle { get; init; }

    /// <summary>For a person who is waiting: a request to come back later is reported, and not waited out.</summary>
    public bool IsInAHurry { get; init; }

    /// <summary>Sentences on what to do when the provider refuses a request for want of a login.</summary>
    public Func<FetchRequest, string?> LoginAdvice { get; init; } = _ => null;

    /// <summary>The places of <c>CATALOG_FETCH_ALLOW</c>.</summary>
    public static Gateway Of(FetchSettings settings) => new(FetchSettings.AllowSetting, settings.Allow, new SignIn(settings));
}

/// <summary>One thing to read from elsewhere.</summary>
internal sealed record FetchRequest(Uri Address, long MaxBytes)
{
    public const int UsualTries = 4;

    /// <summary>Makes the request a POST.</summary>
    public string? JsonBody { get; init; }

    /// <summary>Whether it is a page of a catalog, rather than a file that an Item links to.</summary>
    public bool IsPage { get; init; }

    public int MaxTries { get; init; } = UsualTries;
}
