using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Sources.SignIns;

namespace Catalog.Infrastructure.Sources;

/// <summary>A source as an admin states it. With a preset, each member that is given overrides the preset's.</summary>
internal sealed partial record SourceRequest(
    string? Preset = null,
    string? Url = null,
    string[]? Allow = null,
    SourceAuth? Auth = null,
    int? MaxConnections = null,
    string? MaskAsset = null,
    string? MaskFormat = null)
{
    private const int MaxPlaces = 100;
    private const int MaxTextLength = 8000;
    private const int MostConnections = 64;

    /// <exception cref="InputException">A member is wrong or missing. No message repeats a secret.</exception>
    public Source ToSource(string name)
    {
        Require(SourceName().IsMatch(name), "name", "A source's name is up to 64 letters, digits, dots, dashes and underscores.");
        var preset = Presets.Named(Preset);
        Require(Preset is null || preset is not null, "preset", $"preset is one of {Presets.Names}.");
        var url = CheckAddress(Url?.Trim() ?? preset?.Url, "url");
        Require(
            !Listing().IsMatch(url.AbsolutePath), "url", "url is the root of a STAC API, without /search or /collections.");
        var connections = MaxConnections ?? preset?.MaxConnections ?? Source.DefaultConnections;
        Require(
            connections is >= 1 and <= MostConnections, "max_connections", $"max_connections is from 1 to {MostConnections}.");

        // A preset's format describes the preset's asset and no other.
        var asset = MaskAsset ?? preset?.MaskAsset;
        var format = MaskFormat ?? (asset == preset?.MaskAsset ? preset?.MaskFormat : null);
        Require(asset is null || (IsText(asset) && asset.Length > 0), "mask_asset", "mask_asset is the key of an asset.");
        var auth = CheckAuth(Merge(preset), preset, name);
        return new Source
        {
            Name = name,
            Preset = preset?.Name,
            Url = url.AbsoluteUri,
            Allow = CheckPlaces(Allow ?? preset?.PlacesFor(auth) ?? []),
            Auth = auth,
            MaxConnections = connections,
            MaskAsset = asset,
            MaskFormat = format is null ? null : MaskFormats.Parse(format).Name,
        };
    }

    public override string ToString() => nameof(SourceRequest);

    private static void Require(bool holds, string field, string message)
    {
        if (!holds)
        {
            throw new InputException(field, message);
        }
    }

    private static bool IsText(string text) => text.Length <= MaxTextLength && !text.Any(char.IsControl);

    private static Uri CheckAddress(string? text, string field) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" } && IsText(text)
            ? url
            : throw new InputException(field, $"{field} must be an http or https address, with no login before its host.");

    private static string[] CheckPlaces(string?[] entries)
    {
        Require(entries.Length <= MaxPlaces, "allow", $"allow has at most {MaxPlaces} places.");
        string[] places = [.. entries.Select(entry => entry?.Trim() ?? "").Where(entry => entry.Length > 0)];
        Require(
            Array.TrueForAll(places, place => IsText(place) && !place.AsSpan().ContainsAny('?', '@')),
            "allow",
            "A place in allow has no query and no login. Put those in url or auth.");
        try
        {
            // An admin key is not a right to the worker's disk.
            var hasFolders = AllowList.Parse(string.Join('\n', places), "allow").HasFolders;
            Require(!hasFolders, "allow", $"Only {FetchSettings.AllowSetting} can allow a folder.");
            return places;
        }
        catch (SettingException error)
        {
            throw new InputException("allow", error.Message, error);
        }
    }

    private static SourceAuth CheckAuth(JsonObject members, Preset? preset, string name)
    {
        var type = SignInType.Named(members.StringAt("type")) ?? throw new InputException(
            "auth.type", $"auth.type is one of {string.Join(", ", SignInType.All.Select(known => known.Name))}.");
        foreach (var (member, value) in members)
        {
            var field = $"auth.{member}";
            Require(type.Takes(member), field, $"{field} does not go with the type {type.Name}.");
            var text = value.AsString() ?? "";
            Require(IsText(text), field, $"{field} holds a control character, or more than {MaxTextLength} characters.");
            var goesInAHeader = member is "token" or "subscription_key" or "access_key" or "session_token";
            Require(
                !goesInAHeader || text.All(letter => letter is > ' ' and <= '~'),
                field,
                $"{field} holds a space or an unusual character. Give the value alone.");
        }

        var auth = SourceAuth.From(members);
        var hasKey = (auth.AccessKey ?? auth.SecretKey ?? auth.SessionToken) is not null;
        var needsKey = type.Name == "s3" && (hasKey || preset?.NeedsLogin(null) == true);
        string[] required = needsKey ? ["access_key", "secret_key"] : type.Required;
        if (Array.Find(required, member => !members.ContainsKey(member)) is { } missing)
        {
            throw new InputException($"auth.{missing}", $"auth.{missing} is missing. {preset?.LoginAdvice(name)}".TrimEnd());
        }

        if (auth.TokenUrl is not null)
        {
            CheckAddress(auth.TokenUrl, "auth.token_url");
        }

        var isEndpointPlain = auth.Endpoint is null || CheckAddress(auth.Endpoint, "auth.endpoint").Query.Length == 0;
        Require(isEndpointPlain, "auth.endpoint", "auth.endpoint has no query.");
        Require(auth.Region is null || RegionName().IsMatch(auth.Region), "auth.region", "auth.region is a name like us-west-2.");
        return auth;
    }

    /// <summary>The given members, over the preset's sign-in of that type or the first that takes them all.</summary>
    private JsonObject Merge(Preset? preset)
    {
        var given = Auth?.ToMembers() ?? [];
        var usual = preset?.Auths.FirstOrDefault(auth => Auth?.Type is null
            ? given.All(member => SignInType.Named(auth.Type)!.Takes(member.Key))
            : auth.Type == Auth.Type);
        var members = usual?.ToMembers() ?? (given.Count == 0 ? new() { ["type"] = "none" } : []);
        foreach (var (member, value) in given)
        {
            // What is pasted often ends in a line break. Only a password may have meant its spaces.
            var text = member == "password" ? value.AsString()!.Trim('\r', '\n') : value.AsString()?.Trim();
            if (text is not "")
            {
                members[member] = text is null ? value?.DeepClone() : text;
            }
        }

        return members;
    }

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex SourceName();

    [GeneratedRegex("^[A-Za-z0-9-]{1,40}$")]
    private static partial Regex RegionName();

    [GeneratedRegex("/(search/?$|collections(/|$))")]
    private static partial Regex Listing();
}
