using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Support;
using CsCheck;
using Npgsql;

namespace Catalog.Tests.Operations;

public sealed class DatabaseUrlTests
{
    private const string Url = "postgresql://me:hunter2@db/catalog";

    [Theory]
    [InlineData("connect_timeout=7", "Timeout=7")]
    [InlineData("sslmode=verify-full&sslrootcert=/dev/null", "SSL Mode=VerifyFull;Root Certificate=/dev/null")]
    [InlineData("sslrootcert=/dev/null&sslmode=require", "SSL Mode=VerifyCA;Root Certificate=/dev/null")]
    [InlineData("sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("sslcert=/dev/null&sslkey=/dev/null", "SSL Certificate=/dev/null;SSL Key=/dev/null")]
    [InlineData("sslpassword=a+b", "SSL Password=a+b")]
    [InlineData("sslmode=require&sslnegotiation=direct", "SSL Mode=Require;SSL Negotiation=Direct")]
    [InlineData("gssencmode=disable&channel_binding=require", "GSS Encryption Mode=Disable;Channel Binding=Require")]
    [InlineData("require_auth=scram-sha-256,md5&krbsrvname=k", "Require Auth=ScramSHA256,MD5;Kerberos Service Name=k")]
    [InlineData("keepalives=1&keepalives_idle=9", "TCP Keepalive=True;TCP Keepalive Time=9")]
    [InlineData("keepalives_idle=9&keepalives_interval=2", "TCP Keepalive Time=9;TCP Keepalive Interval=2")]
    [InlineData("application_name=a&client_encoding=UTF8&passfile=/p", "Application Name=a;Client Encoding=UTF8;Passfile=/p")]
    [InlineData("options=-c+jit%3Doff", "Options='-c jit=off'")]
    [InlineData("user=me@server&dbname=d&host=/run&port=6", "Username=me@server;Database=d;Host=/run;Port=6")]
    [InlineData("maximum_pool_size=30", "Maximum Pool Size=30")]
    public void A_parameter_means_what_it_does_to_psql(string query, string keywords) =>
        AssertReads($"{Url}?{query}", $"Host=db;Port=5432;Database=catalog;Username=me;Password=hunter2;{keywords}");

    [Theory]
    [InlineData("postgres://[::1]:6/c", "Host=::1;Port=6;Database=c")]
    [InlineData("postgresql:///c?host=/run/postgresql", "Host=/run/postgresql;Port=5432;Database=c")]
    [InlineData("postgresql://%2Frun%2Fpostgresql/c", "Host=/run/postgresql;Port=5432;Database=c")]
    [InlineData("postgresql+psycopg://me:p@ss@db", "Host=db;Port=5432;Username=me;Password=p@ss")]
    [InlineData(
        "postgresql://a:1,b:2/c?target_session_attrs=read-write&load_balance_hosts=random",
        "Host=a:1,b:2;Port=5432;Database=c;Target Session Attributes=read-write;Load Balance Hosts=True")]
    [InlineData("Host=db;connect_timeout=7;SslMode=Require", "Host=db;Timeout=7;SSL Mode=Require")]
    public void Every_form_of_address_is_read(string text, string keywords) => AssertReads(text, keywords);

    [Theory]
    [InlineData($"{Url}?sslcrl=/x", "'sslcrl'")]
    [InlineData($"{Url}?conect_timeout=3", "'conect_timeout'")]
    [InlineData($"{Url}?connect_timeout=soon", "connect_timeout")]
    [InlineData($"{Url}?sslmode=hunter2", "sslmode")]
    [InlineData($"{Url}?sslrootcert=/dev/null/ca.pem", "sslrootcert")]
    [InlineData($"{Url}?sslrootcert=system&sslmode=require", "verify-full")]
    [InlineData($"{Url}?target_session_attrs=read-write", "target_session_attrs")]
    [InlineData($"{Url}?keepalives_interval=2", "keepalives_idle")]
    [InlineData($"{Url}?sslnegotiation=direct", "sslnegotiation")]
    [InlineData("postgresql:///catalog", "no host")]
    [InlineData("postgresql://me:12?hunter2=x@db/catalog", "percent-encode")]
    [InlineData("postgresql://me:12/hunter2@db/catalog", "percent-encode")]
    [InlineData("postgresql://db/catalog?password=a&hunter2=b", "password that needs")]
    [InlineData("Host=db;Password=a;hunter2=b", "password that needs")]
    [InlineData("Host=db;Colour=red;Password=hunter2", "'colour'")]
    public void What_is_not_supported_is_refused_by_name_and_without_the_password(string text, string cause)
    {
        var error = Assert.Throws<SettingException>(() => Read(text));

        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain("hunter2", error.ToString());
    }

    [Fact]
    public void An_encoded_password_arrives_whole() => Gen.String[Gen.Char["aZ0 :/?#[]@&=+%;'\"\\,é"], 1, 20].Sample(
        password => Read($"postgresql://me:{Uri.EscapeDataString(password)}@db/c?connect_timeout=3").Password == password,
        seed: "0000000000aa",
        threads: 1);

    [Fact]
    public async Task A_url_with_libpq_parameters_connects()
    {
        var url = Settings.Empty.With(Settings.Database, await TestDatabases.CreateAsync()).DatabaseUrl();
        var settings = Settings.Empty.With(
            Settings.Database,
            $"{url}?connect_timeout=60&gssencmode=disable&require_auth=scram-sha-256&options=-c%20work_mem%3D7MB");

        Assert.Equal("7MB", await settings.SqlAsync("SHOW work_mem"));
    }

    private static NpgsqlConnectionStringBuilder Read(string text) =>
        DataSources.ConnectionString(Settings.Empty.With(Settings.Database, text));

    private static void AssertReads(string text, string keywords) => Assert.Equal(
        new NpgsqlConnectionStringBuilder(keywords).ConnectionString.Split(';').Order(),
        Read(text).ConnectionString.Split(';').Order());
}
