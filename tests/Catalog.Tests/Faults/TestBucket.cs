using Catalog.Infrastructure;
using Catalog.Infrastructure.Storage;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

/// <summary>An S3-compatible server on loopback, moto_server or else s3rver, with one bucket.</summary>
public sealed class TestBucket : IAsyncLifetime
{
    public const string Secret = "S3RVER";

    private readonly TempFolder _folder = new();
    private ChildProcess? _server;

    public int Port { get; private set; }

    public async ValueTask InitializeAsync()
    {
        _server = IsOnPath("moto_server") ? new("moto_server", ["-H", "127.0.0.1", "-p", "0"])
            : IsOnPath("s3rver") ? new("s3rver", ["-a", "127.0.0.1", "-p", "0", "-d", _folder.Path])
            : null;
        if (_server is not null)
        {
            Port = int.Parse(await _server.WaitForAsync(@"127\.0\.0\.1:([1-9]\d*)"), provider: null);
            using var s3 = S3Settings.From(Use(Settings.Empty, Port))!.CreateClient();
            await s3.PutBucketAsync("scenes");
        }
    }

    /// <summary>Settings for a place of their own in the bucket, reached through the given port.</summary>
    internal Settings Use(Settings settings, int port)
    {
        Assert.SkipWhen(_server is null, "Neither moto_server nor s3rver is on the PATH.");
        return settings
            .With("CATALOG_S3_BUCKET", $"scenes/{TestCatalog.NewId()}")
            .With("CATALOG_S3_ENDPOINT", $"http://127.0.0.1:{port}")
            .With("CATALOG_S3_REGION", "us-east-1")
            .With("CATALOG_S3_ACCESS_KEY", Secret)
            .With("CATALOG_S3_SECRET_KEY", Secret);
    }

    public ValueTask DisposeAsync()
    {
        _server?.Dispose();
        _folder.Dispose();
        return default;
    }

    private static bool IsOnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, program)));
}
