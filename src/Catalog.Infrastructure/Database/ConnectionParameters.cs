using Catalog.Domain.Text;
using Npgsql;

namespace Catalog.Infrastructure.Database;

/// <summary>Gives libpq's connection parameters, which psql and hosted databases use, their meaning in Npgsql.</summary>
internal static class ConnectionParameters
{
    /// <summary>Any other name is Npgsql's own, perhaps with underscores for its spaces.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslcert"] = "SSL Certificate",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
        ["keepalives"] = "TCP Keepalive",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    public static NpgsqlConnectionStringBuilder Apply(
        NpgsqlConnectionStringBuilder connection, IEnumerable<(string Name, string Value)> parameters)
    {
        Dictionary<string, string> given = [];
        var followsPassword = false;
        foreach (var (spelling, value) in parameters)
        {
            var name = spelling.ToLowerInvariant();
            var keyword = Keywords.GetValueOrDefault(name, name.Replace('_', ' '));
            if (!connection.ContainsKey(keyword))
            {
                // A password with a bare & or ; falls apart into what look like parameters, whose names must stay secret.
                var mayBeSecret = value.Contains('@') || (followsPassword && !IsLibpqsAlone(name));
                throw Refusal(mayBeSecret
                    ? "has a parameter that is not supported, or a password that needs encoding or quotes"
                    : $"has the parameter {Quoting.Quote(spelling)}, which is not supported");
            }

            try
            {
                connection[keyword] = ValueForNpgsql(name, value);
            }
            catch (ArgumentException)
            {
                throw Refusal($"has a value for {name} that is not supported");
            }

            given[name] = value;
            followsPassword |= name.EndsWith("password", StringComparison.Ordinal) || name is "pwd" or "psw";
        }

        ApplyRootCertificate(connection, given);
        if (given.GetValueOrDefault("keepalives") == "0")
        {
            connection.TcpKeepAliveTime = 0;
            connection.TcpKeepAliveInterval = 0;
        }

        Check(connection, given);
        return connection;
    }

    private static bool IsLibpqsAlone(string name) => name is "hostaddr" or "service" or "keepalives_count" or "tcp_user_timeout"
        or "sslcrl" or "sslcrldir" or "sslsni" or "sslcompression" or "requirepeer" or "fallback_application_name";

    private static string ValueForNpgsql(string name, string value) => (name, value) switch
    {
        ("sslmode", _) => value.Replace("-", ""),
        ("keepalives", "1") or ("load_balance_hosts", "random") => "true",
        ("keepalives", "0") or ("load_balance_hosts", "disable") => "false",
        ("require_auth", _) => value.Replace("scram-sha-256", "ScramSHA256").Replace("password", "Password")
            .Replace("md5", "MD5").Replace("gss", "GSS").Replace("sspi", "SSPI").Replace("none", "None"),
        _ => value,
    };

    /// <summary>With a root certificate libpq verifies the server under sslmode=require too, where Npgsql trusts any.</summary>
    private static void ApplyRootCertificate(NpgsqlConnectionStringBuilder connection, Dictionary<string, string> given)
    {
        if (given.GetValueOrDefault("sslrootcert") == "system")
        {
            if (given.ContainsKey("sslmode") && connection.SslMode != SslMode.VerifyFull)
            {
                throw Refusal("has sslrootcert=system, which needs sslmode=verify-full");
            }

            given.Remove("sslrootcert");
            connection.RootCertificate = null;
            connection.SslMode = SslMode.VerifyFull;
        }
        else if (given.ContainsKey("sslrootcert") && connection.SslMode == SslMode.Require)
        {
            connection.SslMode = SslMode.VerifyCA;
        }
    }

    /// <summary>Npgsql would refuse these only when it connects, and by names that the user never wrote.</summary>
    private static void Check(NpgsqlConnectionStringBuilder connection, Dictionary<string, string> given)
    {
        if (string.IsNullOrWhiteSpace(connection.Host))
        {
            throw Refusal("names no host");
        }

        if (connection.TargetSessionAttributes is not (null or "any") && !connection.Host.Contains(','))
        {
            throw Refusal("has target_session_attrs, which is supported only with several hosts");
        }

        if (connection is { TcpKeepAliveInterval: > 0, TcpKeepAliveTime: 0 })
        {
            throw Refusal("has keepalives_interval, which is supported only with keepalives_idle");
        }

        if (connection is { SslNegotiation: SslNegotiation.Direct, SslMode: < SslMode.Require })
        {
            throw Refusal("has sslnegotiation=direct, which needs sslmode=require or stricter");
        }

        foreach (var name in (string[])["sslrootcert", "sslcert", "sslkey"])
        {
            if (given.TryGetValue(name, out var path) && !File.Exists(path))
            {
                throw Refusal($"has {name}, but there is no such file");
            }
        }
    }

    private static SettingException Refusal(string cause) => new(Settings.Database, $"{Settings.Database} {cause}.");
}
