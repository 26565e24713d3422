using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Sources;
using Catalog.Infrastructure.Sources.SignIns;
using Spectre.Console;

namespace Catalog.Cli.Sources;

/// <summary>Takes no secret as an option, since other users and the shell's history see those.</summary>
internal sealed class AddSourceCommand
{
    private const string SecretPrefix = "CATALOG_SOURCE_";

    private readonly Argument<string> _name = new("NAME") { Description = "A preset's name, or one of your own." };
    private readonly Option<string[]> _allow =
        new("--allow") { HelpName = "PLACE", Description = "Where its masks lie. Repeat it." };
    private readonly Option<int?> _connections = new("--max-connections") { HelpName = "N", Description = "In all workers." };
    private readonly Option<bool> _requesterPays = new("--requester-pays") { Description = "Pay for reading its bucket." };

    private readonly Dictionary<string, Option<string?>> _members = new()
    {
        ["preset"] = new("--preset") { Description = "The preset that fills in the rest. Default: NAME, if it is one." },
        ["url"] = new("--api") { HelpName = "URL", Description = "The root of its STAC API." },
        ["mask_asset"] = new("--mask-asset") { HelpName = "KEY", Description = "The asset that is the cloud mask." },
        ["mask_format"] = new("--mask-format") { HelpName = "FORMAT", Description = "That mask's format." },
    };

    private readonly Dictionary<string, Option<string?>> _authMembers = new()
    {
        ["type"] = new("--auth") { HelpName = "TYPE", Description = "none, sas, bearer, oidc or s3." },
        ["token_url"] = new("--token-url") { HelpName = "URL", Description = "The token service of sas or oidc." },
        ["client_id"] = new("--client-id") { HelpName = "ID", Description = "For oidc." },
        ["endpoint"] = new("--endpoint") { HelpName = "URL", Description = "For s3. Default: Amazon." },
        ["region"] = new("--region") { Description = "For s3." },
    };

    public static Command Create() => new AddSourceCommand().Build();

    private static JsonObject Read(Dictionary<string, Option<string?>> options, ParseResult arguments) => new(options
        .Where(option => arguments.GetValue(option.Value) is not null)
        .Select(option => KeyValuePair.Create(option.Key, (JsonNode?)arguments.GetValue(option.Value))));

    /// <summary>Adds the environment's secrets that the sign-in takes, and asks for the login that it still lacks.</summary>
    private static void AddSecrets(JsonObject auth, Preset? preset, ParseResult arguments)
    {
        var settings = arguments.Settings();
        var stated = SignInType.Named(auth.StringAt("type"));
        List<SignInType> types = stated is null ? [.. preset?.Auths.Select(way => SignInType.Named(way.Type)!) ?? []] : [stated];
        foreach (var member in SourceAuth.SecretMembers.Where(member => types.Exists(type => type.Takes(member))))
        {
            if (settings.Values.GetValueOrDefault(SecretPrefix + member.ToUpperInvariant()) is [_, ..] secret)
            {
                auth[member] = secret;
            }
        }

        var used = types.Find(type => auth.All(member => type.Takes(member.Key)));
        var wantsKey = used?.Name == "s3" && (preset?.Login is not null || auth.ContainsKey("requester_pays"));
        var missing = (wantsKey ? ["access_key", "secret_key"] : used?.Required ?? [])
            .Where(member => SourceAuth.SecretMembers.Contains(member) && !auth.ContainsKey(member))
            .ToList();
        if (missing.Count > 0)
        {
            AskFor(missing, auth, preset, isOptional: wantsKey && preset?.NeedsLogin(null) == false, arguments);
        }
    }

    private static void AskFor(List<string> members, JsonObject auth, Preset? preset, bool isOptional, ParseResult arguments)
    {
        var log = arguments.InvocationConfiguration.Error;
        if (log == Console.Error && !Console.IsInputRedirected && !Console.IsErrorRedirected)
        {
            log.WriteLine($"{preset?.Login?.Help}{(isOptional ? " Leave it empty to go without." : "")}");
            var terminal = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(log), Interactive = InteractionSupport.Yes });
            foreach (var member in members)
            {
                var prompt = new TextPrompt<string>($"{member}:").AllowEmpty();
                auth[member] = terminal.Prompt(member == "username" ? prompt : prompt.Secret(mask: null));
            }
        }
        else if (!isOptional)
        {
            var names = string.Join(" and ", members.Select(member => SecretPrefix + member.ToUpperInvariant()));
            throw new InputException("auth", $"{preset?.Login?.Help} Run this in a terminal to be asked, or set {names}.".Trim());
        }
    }

    private Command Build()
    {
        var command = new Command(
            "add",
            $"Save or replace a source. Its login is asked for, or read from {SecretPrefix}TOKEN, _USERNAME, _PASSWORD, "
            + "_ACCESS_KEY, _SECRET_KEY, _SESSION_TOKEN, _SUBSCRIPTION_KEY and _CLIENT_SECRET.");
        command.Add(_name);
        Array.ForEach<Option>([.. _members.Values, _allow, _connections, .. _authMembers.Values, _requesterPays], command.Add);
        return command.Calling(RunAsync);
    }

    private async Task RunAsync(ServiceClient service, ParseResult arguments, CancellationToken cancellation)
    {
        var name = arguments.GetRequiredValue(_name);
        var source = Read(_members, arguments);
        source["preset"] ??= Presets.Named(name)?.Name;
        if (source["preset"] is null && source["url"] is null)
        {
            throw new InputException("--api", $"Give the STAC API's address with --api, or name a preset: {Presets.Names}.");
        }

        var auth = Read(_authMembers, arguments);
        if (arguments.GetValue(_requesterPays))
        {
            auth["requester_pays"] = true;
        }

        AddSecrets(auth, Presets.Named(source.StringAt("preset")), arguments);
        source["auth"] = auth;
        source["max_connections"] = arguments.GetValue(_connections);
        if (arguments.GetValue(_allow) is [_, ..] places)
        {
            source["allow"] = new JsonArray([.. places.Select(place => (JsonNode)place)]);
        }

        var body = JsonContent.Create(source);
        var saved = await service.SendAsync(HttpMethod.Put, SourcesCommand.PathOf(name), body, cancellation);
        var console = arguments.InvocationConfiguration;
        saved.ArrayAt("warnings").ToList().ForEach(warning => console.Error.WriteLine($"Warning: {warning}"));
        console.Output.WriteLine($"Saved the source '{name}'. Try it with: catalog sources check {name}");
    }
}
