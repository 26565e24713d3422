using System.Text.Json.Nodes;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Sources;

namespace Catalog.Api.Sources;

internal sealed record SourceList(IReadOnlyList<SourceView> Sources);

/// <summary>A source without its secrets.</summary>
/// <param name="Secrets">The names of the secrets that it has.</param>
internal sealed record SourceView(
    string Name,
    string? Preset,
    string Url,
    IReadOnlyList<string> Allow,
    JsonObject Auth,
    int MaxConnections,
    string? MaskAsset,
    string? MaskFormat,
    IReadOnlyList<string> Secrets,
    IReadOnlyList<string> Warnings)
{
    public static SourceView Of(Source source)
    {
        var auth = source.Auth.ToMembers();
        var secrets = SourceAuth.SecretMembers.Where(auth.Remove).ToList();
        if (!source.UrlSecrets.IsEmpty)
        {
            secrets.Add("url_query");
        }

        if (source.Auth.TokenUrl?.Split('?', 2) is [var service, _])
        {
            auth["token_url"] = service;
            secrets.Add("token_url_query");
        }

        return new SourceView(
            source.Name, source.Preset, source.Api, source.Allow, auth, source.MaxConnections, source.MaskAsset,
            source.MaskFormat, secrets, source.Warnings);
    }
}

internal sealed record PresetList(IReadOnlyList<PresetView> Presets);

/// <param name="Login">Null when none is ever needed.</param>
internal sealed record PresetView(
    string Name, string Title, string Url, IReadOnlyList<PresetCollection> Collections, PresetLogin? Login)
{
    public static PresetView Of(Preset preset) => new(preset.Name, preset.Title, preset.Url, preset.Collections, preset.Login);
}

internal sealed record CheckView(bool Ok, IReadOnlyList<CheckStep> Steps);
