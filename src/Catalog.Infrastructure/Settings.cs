using System.Collections;
using System.Collections.Immutable;
using System.Globalization;

namespace Catalog.Infrastructure;

/// <summary>A setting is wrong, or what it names is missing. The process cannot start until that is put right.</summary>
internal sealed class SettingException(string setting, string message, Exception? cause = null) : Exception(message, cause)
{
    public string Setting => setting;
}

/// <summary>The <c>CATALOG_*</c> environment variables. Each feature reads its own, and a bad value is refused by name.</summary>
internal sealed class Settings(ImmutableDictionary<string, string> values)
{
    public const string Database = "CATALOG_DATABASE";
    public const string Data = "CATALOG_DATA";
    public const string ApiKey = "CATALOG_API_KEY";

    public static Settings Empty { get; } = new([]);

    public IReadOnlyDictionary<string, string> Values => values;

    public static Settings FromEnvironment() => new(
        Environment.GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .Where(variable => ((string)variable.Key).StartsWith("CATALOG_", StringComparison.Ordinal))
            .ToImmutableDictionary(variable => (string)variable.Key, variable => (string)variable.Value!));

    /// <summary>These settings with one overridden; null leaves it as it is.</summary>
    public Settings With(string name, string? value) => value is null ? this : new(values.SetItem(name, value));

    public string? Text(string name) => values.GetValueOrDefault(name)?.Trim() is { Length: > 0 } text ? text : null;

    public int Number(string name, int fallback, int min = 1, int max = int.MaxValue) => Text(name) switch
    {
        null => fallback,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max => value,
        var text => throw new SettingException(name, $"{name} must be a whole number from {min} to {max}, not '{text}'."),
    };

    public bool Flag(string name) => Text(name)?.ToLowerInvariant() switch
    {
        null or "false" or "0" or "no" or "off" => false,
        "true" or "1" or "yes" or "on" => true,
        var text => throw new SettingException(name, $"{name} must be true or false, not '{text}'."),
    };
}
