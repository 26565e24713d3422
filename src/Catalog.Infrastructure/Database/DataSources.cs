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

    /// <summary>A connection pool for the server that <c>CATALOG_DATABASE</c> names.</summary>
    public static NpgsqlDataSource Create(Settings settings)
    {
        var builder = new NpgsqlDataSourceBuilder(ConnectionString(settings).ConnectionString) { Name = "catalog" };
        builder.UseNetTopologySuite();
        return builder.Build();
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
