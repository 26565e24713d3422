using System.Data.Common;
using System.Text.RegularExpressions;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>
/// Reads <c>CATALOG_DATABASE</c> in either spelling that people have at hand: Npgsql's keywords, or the URL that psql takes.
/// The text holds a password, so no message repeats a value.
/// </summary>
internal static partial class DataSources
{
    private const string Forms =
        "postgresql://user:password@host:5432/catalog or Host=host;Database=catalog;Username=user;Password=password";

    /// <summary>A connection pool for the server that <c>CATALOG_DATABASE</c> names. Of several, it finds the primary.</summary>
    public static NpgsqlDataSource Create(Settings settings)
    {
        var connection = ConnectionString(settings);
        if (HostsOf(connection).Length > 1)
        {
            connection.TargetSessionAttributes = "primary";
            connection.HostRecheckSeconds = 1;

            // A commit that waits for a synchronous standby answers a cancellation by reporting success, though the standby
            // lacks it. So after a timeout the answer is not waited for.
            connection.CancellationTimeout = -1;
        }

        return Build(connection, "catalog");
    }

    /// <summary>A pool for each server that may be a standby: none if there is one host, or the primary was asked for.</summary>
    public static NpgsqlDataSource[] CreateForEachHost(Settings settings)
    {
        var all = ConnectionString(settings);
        if (HostsOf(all).Length == 1 || all.TargetSessionAttributes is "primary" or "read-write")
        {
            return [];
        }

        return Array.ConvertAll(
            HostsOf(all), host => Build(new(all.ConnectionString) { Host = host, TargetSessionAttributes = null }, host));
    }

    internal static NpgsqlConnectionStringBuilder ConnectionString(Settings settings)
    {
        var text = settings.Text(Settings.Database)
            ?? throw new SettingException(Settings.Database, $"Set {Settings.Database} to {Forms}, or use `catalog serve`.");
        try
        {
            return text.StartsWith("postgres", StringComparison.OrdinalIgnoreCase) ? FromUrl(text) : FromKeywords(text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw new SettingException(
                Settings.Database,
                $"{Settings.Database} cannot be read. Write it as {Forms}. In a URL, percent-encode the password.");
        }
    }

    private static string[] HostsOf(NpgsqlConnectionStringBuilder connection) =>
        connection.Host!.Split(',', StringSplitOptions.TrimEntries);

    private static NpgsqlDataSource Build(NpgsqlConnectionStringBuilder connection, string name)
    {
        var builder = new NpgsqlDataSourceBuilder(connection.ConnectionString) { Name = name };
        builder.UseNetTopologySuite();
        return builder.Build();
    }

    private static NpgsqlConnectionStringBuilder FromKeywords(string text)
    {
        var keywords = new DbConnectionStringBuilder { ConnectionString = text };
        return ConnectionParameters.Apply(new(), keywords.Keys.Cast<string>().Select(name => (name, (string)keywords[name])));
    }

    private static NpgsqlConnectionStringBuilder FromUrl(string text)
    {
        var url = UrlPattern().Match(text);
        if (!url.Success)
        {
            throw new FormatException();
        }

        string? Part(string name) => url.Groups[name].Length > 0 ? Uri.UnescapeDataString(url.Groups[name].Value) : null;
        var connection = new NpgsqlConnectionStringBuilder
        {
            Host = Part("host") ?? Part("hosts"),
            Port = Part("port") is { } port ? int.Parse(port, provider: null) : NpgsqlConnection.DefaultPort,
            Database = Part("database"),
            Username = Part("user"),
            Password = Part("password"),
        };
        var query = url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries);
        return ConnectionParameters.Apply(connection, query.Select(ReadParameter));
    }

    private static (string Name, string Value) ReadParameter(string pair)
    {
        if (pair.Split('=', 2) is not [var name, var value])
        {
            throw new FormatException();
        }

        // As for psql, a plus is a plus. Only options needs spaces, and many tools write them so.
        return (Uri.UnescapeDataString(name), Uri.UnescapeDataString(name == "options" ? value.Replace('+', ' ') : value));
    }

    /// <summary>
    /// System.Uri takes neither a list of hosts nor a socket's folder. An @ in the path, or in a query with no path before it,
    /// is the end of a password that was not encoded.
    /// </summary>
    [GeneratedRegex(
        """
        ^postgres[\w+]*://
        ((?<user>[^:/?]*) (:(?<password>[^/?]*))? @)?
        ((\[(?<host>[^\]@]+)\] | (?<host>[^:,/?@]*)) (:(?<port>[0-9]{1,5}))? | (?<hosts>[^/?@]*,[^/?@]*))
        (/(?<database>[^?@]*) (\?(?<query>.*))? | \?(?<query>[^@]*))?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex UrlPattern();
}
