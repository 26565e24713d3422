using Npgsql;

namespace Catalog.Infrastructure.Database;

internal static class DataSources
{
    /// <summary>A connection pool for the server that <c>CATALOG_DATABASE</c> names.</summary>
    public static NpgsqlDataSource Create(Settings settings)
    {
        var builder = new NpgsqlDataSourceBuilder(ConnectionString(settings).ConnectionString) { Name = "catalog" };
        builder.UseNetTopologySuite();
        return builder.Build();
    }

    /// <summary>Reads either spelling that people have at hand: Npgsql's keywords, or the URL that psql takes.</summary>
    internal static NpgsqlConnectionStringBuilder ConnectionString(Settings settings)
    {
        const string Forms =
            "postgresql://user:password@host:5432/catalog or Host=host;Database=catalog;Username=user;Password=password";
        var text = settings.Text(Settings.Database)
            ?? throw new SettingException(Settings.Database, $"Set {Settings.Database} to {Forms}, or use `catalog serve`.");
        try
        {
            return text.StartsWith("postgres", StringComparison.OrdinalIgnoreCase) ? FromUrl(new Uri(text)) : new(text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The text holds a password, so it is not repeated.
            throw new SettingException(Settings.Database, $"{Settings.Database} cannot be read. Write it as {Forms}.");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var login = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var result = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = login[0],
            Password = login.ElementAtOrDefault(1),
        };
        var query = System.Web.HttpUtility.ParseQueryString(url.Query);
        foreach (var name in query.AllKeys.OfType<string>())
        {
            result[name.Replace('_', ' ')] = name == "sslmode" ? query[name]!.Replace("-", "") : query[name];
        }

        return result;
    }
}
