using System.IO.Compression;
using System.Text;
using Catalog.Domain;
using Catalog.Infrastructure.Fetching;
using Catalog.Testing;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.Fetching;

public sealed class DownloaderTests : IAsyncLifetime
{
    private const int MaxBytes = 100_000;

    private LoopbackServer _server = null!;
    private FetchSettings _settings = null!;

    public async ValueTask InitializeAsync()
    {
        _server = await LoopbackServer.StartAsync();
        _settings =
            new() { Allow = AllowList.Parse($"{_server.Url}/open", "allow"), FirstBackOff = TimeSpan.FromMilliseconds(1) };
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Fact]
    public async Task Redirects_are_followed_within_allowed_places()
    {
        _server.Serve("/open/b", "mask");

        Assert.Equal("mask", await GetAsync(_server.Redirect("/open/a", "b")));
    }

    [Fact]
    public async Task A_place_that_is_not_allowed_gets_no_request_directly_or_by_redirect()
    {
        await using var other = await LoopbackServer.StartAsync();
        var elsewhere = other.Serve("/open/x", "secret");
        string[] addresses =
            [elsewhere, _server.Redirect("/open/a", elsewhere), _server.Redirect("/open/b", _server.Serve("/closed", "secret"))];

        foreach (var address in addresses)
        {
            Assert.Contains(FetchSettings.AllowSetting, await RefusalAsync(address));
        }

        Assert.Empty(other.Requests);
        Assert.DoesNotContain("/closed", _server.Requests);
    }

    [Fact]
    public async Task A_loop_of_redirects_ends() =>
        Assert.Contains("redirects more", await RefusalAsync(_server.Redirect("/open/a", "a")));

    [Fact]
    public async Task A_busy_server_is_tried_again_after_the_wait_it_asks_for()
    {
        var time = new FakeTimeProvider();
        var asked = new List<DateTimeOffset>();
        _settings = _settings with { Timeout = TimeSpan.FromDays(30) };
        var address = _server.On("/open/a", context =>
        {
            asked.Add(time.GetUtcNow());
            context.Response.StatusCode = asked.Count switch { 1 => 429, 2 => 503, _ => 200 };
            context.Response.Headers.RetryAfter = asked.Count == 1 ? "30" : "0";
            return context.Response.WriteAsync($"try {asked.Count}");
        });

        Assert.Equal("try 3", await AdvanceUntilAsync(GetAsync(address, time), time, TimeSpan.FromSeconds(1)));
        Assert.True(asked[1] - asked[0] >= TimeSpan.FromSeconds(30));
    }

    [Fact]
    public async Task A_download_that_breaks_off_starts_again_from_nothing()
    {
        var address = _server.On("/open/a", context =>
        {
            context.Response.ContentLength = 5;
            return context.Response.WriteAsync(_server.Requests.Count == 1 ? "wh" : "whole");
        });

        Assert.Equal("whole", await GetAsync(address));
    }

    [Fact]
    public async Task A_missing_file_is_not_tried_again_and_its_token_stays_out_of_the_message()
    {
        Assert.Equal(
            $"{_server.Url}/open/none answered 404 (NotFound).", await RefusalAsync($"{_server.Url}/open/none?sig=secret"));
        Assert.Single(_server.Requests);
    }

    [Fact]
    public async Task A_body_that_stalls_meets_the_time_limit()
    {
        var time = new FakeTimeProvider();
        var address = _server.On("/open/a", async context =>
        {
            await context.Response.WriteAsync("start");
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        });

        var error = await Assert.ThrowsAsync<FetchException>(
            () => AdvanceUntilAsync(GetAsync(address, time), time, TimeSpan.FromSeconds(10)));

        Assert.EndsWith("in 4 tries: it took longer than 120 s.", error.Message);
    }

    [Fact]
    public async Task A_broken_connection_is_told_in_our_words()
    {
        var address = _server.On("/open/a", context =>
        {
            context.Abort();
            return Task.CompletedTask;
        });

        var error = await Assert.ThrowsAsync<FetchException>(() => GetAsync(address));

        Assert.Equal($"{address} could not be fetched in 4 tries: the connection broke off.", error.Message);
    }

    [Fact]
    public async Task The_size_limit_holds_with_no_stated_length_and_after_decompression()
    {
        var packed = _server.On("/open/packed", async context =>
        {
            context.Response.Headers.ContentEncoding = "gzip";
            await using var gzip = new GZipStream(context.Response.Body, CompressionLevel.Fastest);
            await gzip.WriteAsync(new byte[MaxBytes + 1]);
        });

        Assert.Contains("larger than", await RefusalAsync(_server.Serve("/open/long", new byte[MaxBytes + 1])));
        Assert.Contains("larger than", await RefusalAsync(packed));
    }

    [Fact]
    public async Task An_object_is_read_anonymously_or_with_a_signature()
    {
        _server.Serve("/bucket/a b/SCL.jp2", "mask");
        _settings = _settings with { Allow = AllowList.Parse("s3://bucket", "allow"), S3Endpoint = new(_server.Url) };

        Assert.Equal("mask", await GetAsync("s3://bucket/a b/SCL.jp2"));
        _settings = _settings with { S3Key = ("test-id", "test-secret") };
        Assert.Equal("mask", await GetAsync("s3://bucket/a b/SCL.jp2"));

        Assert.Equal([false, true], _server.Requests.Select(request => request.Contains("X-Amz-Signature")));
    }

    [Fact]
    public async Task An_allowed_folder_cannot_be_left_by_a_link_nor_entered_by_a_redirect()
    {
        using var folder = new TempFolder();
        var open = Directory.CreateDirectory(folder.File("open")).FullName;
        await File.WriteAllTextAsync(folder.File("secret"), "secret");
        await File.WriteAllTextAsync($"{open}/mask #1%41", "mask");
        File.CreateSymbolicLink($"{open}/file", "../secret");
        Directory.CreateSymbolicLink($"{open}/up", folder.Path);
        _settings = _settings with { Allow = _settings.Allow.And(LocalPaths.ToUri(open)) };
        var mask = LocalPaths.ToUri($"{open}/mask #1%41").AbsoluteUri;

        Assert.Equal("mask", await GetAsync(mask));
        Assert.Contains("leads out", await RefusalAsync($"{open}/file"));
        Assert.Contains("leads out", await RefusalAsync($"{open}/up/secret"));
        Assert.Contains("not a web address", await RefusalAsync(_server.Redirect("/open/a", mask)));
    }

    private static async Task<string> AdvanceUntilAsync(Task<string> download, FakeTimeProvider time, TimeSpan step)
    {
        while (await Task.WhenAny(download, Task.Delay(5)) != download)
        {
            time.Advance(step);
        }

        return await download;
    }

    private async Task<string> GetAsync(string address, TimeProvider? time = null)
    {
        using var downloader = new Downloader(_settings, time);
        using var content = new MemoryStream();
        await downloader.CopyAsync(
            new FetchRequest(new Uri(address), MaxBytes), Gateway.Of(_settings), content, CancellationToken.None);
        return Encoding.UTF8.GetString(content.ToArray());
    }

    private async Task<string> RefusalAsync(string address) =>
        (await Assert.ThrowsAnyAsync<InputException>(() => GetAsync(address))).Message;
}
