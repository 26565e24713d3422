using System.Collections.Concurrent;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Sources.SignIns;
using Microsoft.Extensions.Options;

namespace Catalog.Infrastructure.Sources;

/// <summary>Keeps each source's gateway, with its tokens and its pause, until the source is changed.</summary>
internal sealed class SourceGateways(IOptions<FetchSettings> options, ProcessLocks locks, TimeProvider time)
{
    private readonly ConcurrentDictionary<string, (string Fingerprint, Gateway Gateway)> _kept = new();

    /// <summary>The token in a source's URL is its API's. Another origin gets it only if the API's links send it there.</summary>
    /// <param name="tokenOrigins">The origins of the links that the API has copied it into.</param>
    public static Gateway ForFile(Gateway gateway, MaskCopy copy, IEnumerable<string> tokenOrigins) =>
        tokenOrigins.Append(UrlSecrets.OriginOf(new Uri(copy.Source!.Url))).Contains(UrlSecrets.OriginOf(copy.Address))
            ? gateway
            : gateway with { Secrets = UrlSecrets.None };

    public Gateway For(Source source)
    {
        var fingerprint = Hashes.Of(
            [source.Preset, source.Url, source.Auth.ToMembers().ToJsonString(), $"{source.MaxConnections}", .. source.Allow]);
        return _kept.AddOrUpdate(
            source.Name,
            _ => (fingerprint, Open(source)),
            (_, kept) => kept.Fingerprint == fingerprint ? kept : (fingerprint, Open(source))).Gateway;
    }

    /// <summary>A gateway that has no token yet.</summary>
    public Gateway Open(Source source)
    {
        // The key of CATALOG_FETCH_ALLOW is for the operator's places alone.
        var signIn = SignInType.Named(source.Auth.Type)!.Create(source.Auth, options.Value with { S3Key = null }, time);

        // What a preset knows of its provider does not hold where an admin has chosen another way in.
        var preset = Presets.Named(source.Preset);
        var isPresetsWay = preset is not null && Array.Exists(preset.Auths, way => way.Type == source.Auth.Type);
        return new Gateway($"the source '{source.Name}'", source.Places, signIn)
        {
            Secrets = source.UrlSecrets,

            // The public catalogs are open, and NASA's would refuse a search for an expired token. SAS is for files alone.
            HasOpenPages = isPresetsWay || signIn is SasSignIn,
            Throttle = new Throttle(source.Name, source.MaxConnections, locks, time),
            LoginAdvice = fetch => NeedsPresetsLogin(fetch)
                ? preset!.LoginAdvice(source.Name)
                : $"Check the sign-in of the source '{source.Name}', or a token such as ?access_token= in its url, "
                    + "and give it with `catalog sources add`.",
        };

        // Earth Search's paid key, for one, opens neither its API nor its Sentinel-2 files.
        bool NeedsPresetsLogin(FetchRequest fetch) =>
            preset?.Login is not null && !fetch.IsPage
            && (preset.NeedsLogin(null) || (isPresetsWay && signIn.Opens(fetch.Address)));
    }
}
