using System.Net;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Catalog.Tests.Faults;

public sealed class StorageFaultTests(TestBucket bucket) : IClassFixture<TestBucket>, IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Relay _network = new(bucket.Port);

    public void Dispose()
    {
        _network.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_bucket_serves_ranges_lists_its_files_and_tells_a_missing_file_from_a_missing_bucket()
    {
        await using var catalog = await StartAsync();
        var (form, files) = (_folder.Scene("s", 10), catalog.Services.GetRequiredService<FileStore>());
        await catalog.Client.UploadAsync("c", form).JsonAsync();

        using var range = await catalog.Client.SendAsync(new(HttpMethod.Get, "collections/c/items/s/assets/mask")
        {
            Headers = { Range = new(100, 299) },
        });
        Assert.Equal(HttpStatusCode.PartialContent, range.StatusCode);
        Assert.Equal((await File.ReadAllBytesAsync(form[0].Item2[1..]))[100..300], await range.Content.ReadAsByteArrayAsync());

        var listed = await files.ListAsync(SceneFile.Area, default).SingleAsync();
        Assert.Equal(await catalog.Settings.SqlAsync("SELECT storage_key FROM scene_files"), listed.Key);
        Assert.Equal(DateTime.UtcNow, listed.WrittenAt, TimeSpan.FromMinutes(10));
        await files.DeleteAsync(listed.Key, default);
        await files.DeleteAsync(listed.Key, default);
        await Assert.ThrowsAsync<FileNotFoundException>(() => files.OpenReadAsync(listed.Key, default));
        await Assert.ThrowsAsync<FileNotFoundException>(() => files.LocalCopyAsync(listed.Key, default));

        using var elsewhere = new S3Store(S3Settings.From(catalog.Settings.With("CATALOG_S3_BUCKET", "misspelt"))!, null!);
        await Assert.ThrowsAsync<StorageUnavailableException>(() => elsewhere.OpenReadAsync(listed.Key, default));
        await Assert.ThrowsAsync<StorageUnavailableException>(() => elsewhere.LocalCopyAsync(listed.Key, default));
    }

    [Fact]
    public async Task While_the_bucket_is_away_uploads_are_refused_and_accepted_scenes_wait_for_it()
    {
        await using var catalog = await StartAsync();
        await catalog.Client.UploadAsync("c", _folder.Scene("accepted", 10)).JsonAsync();

        _network.IsCut = true;
        using var worker = ChildProcess.Catalog(catalog.Settings, "worker");
        await worker.WaitForAsync("does not answer");
        var refused = catalog.Client.UploadAsync("c", _folder.Scene("refused", 20));
        Assert.Contains("file storage", await refused.ProblemAsync(HttpStatusCode.ServiceUnavailable));
        await catalog.Client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);
        Assert.Equal(["accepted"], (await catalog.Client.GetJsonAsync("search?filter=quality:status='pending'")).Ids());

        _network.IsCut = false;
        await catalog.Client.AssertMeasuredAsync("accepted", 10);
        Assert.DoesNotContain(TestBucket.Secret, worker.Output);
    }

    [Fact]
    public async Task A_scene_replaced_or_deleted_while_it_is_measured_ends_as_its_last_writer_left_it()
    {
        await using var catalog = await StartAsync();
        await catalog.Client.UploadAsync("c", _folder.Scene("replaced", 10)).JsonAsync();
        await catalog.Client.UploadAsync("c", _folder.Scene("deleted", 20)).JsonAsync();

        // The worker has both masks on their way to it when the scenes change.
        _network.Hold();
        using var worker = ChildProcess.Catalog(
            catalog.Settings.With("CATALOG_WORKER_THREADS", "2").With("CATALOG_SWEEP_HOURS", "0"), "worker");
        await Eventually.Async(() => Task.FromResult(_network.Held), held => held >= 2);
        await catalog.Client.UploadAsync("c", _folder.Scene("replaced", 70)).JsonAsync();
        await catalog.Client.DeleteAsync("collections/c/items/deleted").JsonAsync();
        _network.Release();

        await Eventually.Async(() => catalog.Settings.SqlAsync("SELECT count(*) FROM hangfire.jobqueue"), jobs => jobs == "0");
        await catalog.Client.AssertMeasuredAsync("replaced", 70);
        Assert.Equal(["replaced"], (await catalog.Client.GetJsonAsync("search")).Ids());
        Assert.Single(await catalog.Services.GetRequiredService<FileStore>().ListAsync(SceneFile.Area, default).ToListAsync());
    }

    [Fact]
    public async Task A_bucket_that_does_not_hold_the_catalogs_files_takes_no_upload()
    {
        await using var catalog = await StartAsync();
        await catalog.Client.UploadAsync("c", _folder.Scene("s", 10)).JsonAsync();

        await using var mistyped = await TestCatalog.StartAsync(_ => bucket.Use(catalog.Settings, bucket.Port), worker: false);

        await mistyped.Client.GetAsync("health/ready").ProblemAsync(HttpStatusCode.ServiceUnavailable);
        await mistyped.Client.UploadAsync("c", _folder.Scene("refused", 20)).ProblemAsync(HttpStatusCode.ServiceUnavailable);
    }

    [Fact]
    public async Task The_store_follows_no_redirect_away_from_its_endpoint()
    {
        var builder = WebApplication.CreateSlimBuilder(["--urls", "http://127.0.0.1:0"]);
        builder.Logging.ClearProviders();
        await using var redirector = builder.Build();
        redirector.MapFallback("{**path}", () => Results.Redirect($"http://127.0.0.1:{_network.Port}/", preserveMethod: true));
        await redirector.StartAsync();
        using var files = new S3Store(S3Settings.From(bucket.Use(Settings.Empty, new Uri(redirector.Urls.First()).Port))!, null!);
        _network.IsCut = true;

        await Assert.ThrowsAsync<StorageUnavailableException>(() => files.LocalCopyAsync("scenes/a", default));
        Assert.Equal(0, _network.Refused);
    }

    [Theory]
    [InlineData("CATALOG_S3_BUCKET")]
    [InlineData("CATALOG_S3_ENDPOINT")]
    [InlineData("CATALOG_S3_SECRET_KEY")]
    public void A_missing_setting_is_named_rather_than_looked_for_elsewhere(string name) => Assert.Equal(
        name,
        Assert.Throws<SettingException>(() => S3Settings.From(bucket.Use(Settings.Empty, bucket.Port).With(name, ""))).Setting);

    private Task<TestCatalog> StartAsync() =>
        TestCatalog.StartAsync(settings => bucket.Use(settings, _network.Port), worker: false);
}
