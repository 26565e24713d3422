using Catalog.Infrastructure.Fetching;

namespace Catalog.Infrastructure.Sources.SignIns;

/// <param name="Create">Is given members that have been checked.</param>
internal sealed record SignInType(
    string Name, string[] Required, string[] Optional, Func<SourceAuth, FetchSettings, TimeProvider, SignIn> Create)
{
    public static IReadOnlyList<SignInType> All { get; } =
    [
        new("none", [], [], (_, settings, _) => new SignIn(settings)),
        new("sas", ["token_url"], ["subscription_key"], (auth, settings, time) => new SasSignIn(auth, settings, time)),
        new("bearer", ["token"], [], (auth, settings, _) => new BearerSignIn(auth.Token!, settings)),
        new(
            "oidc", ["token_url", "client_id", "username", "password"], ["client_secret"],
            (auth, settings, time) => new OidcSignIn(auth, settings, time)),
        new(
            "s3", [], ["endpoint", "region", "access_key", "secret_key", "session_token", "requester_pays"],
            (auth, settings, time) => new S3SignIn(auth, settings, time)),
    ];

    public static SignInType? Named(string? name) => All.FirstOrDefault(type => type.Name == name);

    public bool Takes(string member) => member == "type" || Required.Contains(member) || Optional.Contains(member);
}
