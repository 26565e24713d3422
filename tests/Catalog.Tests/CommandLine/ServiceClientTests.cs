using System.IO.Pipelines;
using System.Net;
using Catalog.Cli.Remote;
using Catalog.Tests.Fetching;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.CommandLine;

public sealed class ServiceClientTests
{
    [Fact]
    public async Task A_download_is_passed_on_before_it_has_ended()
    {
        await using var server = await LoopbackServer.StartAsync();
        var arrived = new TaskCompletionSource();
        server.On("/mask", async context =>
        {
            await context.Response.WriteAsync("start");
            await arrived.Task.WaitAsync(context.RequestAborted);
        });
        using var service = new ServiceClient(new(server.Url), key: null);
        var pipe = new Pipe();

        var download = service.DownloadAsync("mask", pipe.Writer.AsStream(), default);
        var first = await pipe.Reader.ReadAtLeastAsync(5).AsTask().WaitAsync(TimeSpan.FromMinutes(1));
        arrived.SetResult();
        await download;

        Assert.Equal(5, first.Buffer.Length);
    }

    [Theory]
    [InlineData(HttpStatusCode.ServiceUnavailable, true)]
    [InlineData(HttpStatusCode.BadRequest, false)]
    public async Task Only_an_outage_is_waited_out_and_for_five_minutes(HttpStatusCode status, bool waits)
    {
        var time = new FakeTimeProvider();
        using var service = new ServiceClient(new("http://127.0.0.1"), key: null, time);
        var tries = 0;

        var request = service.RetryAsync<bool>(
            () =>
            {
                Interlocked.Increment(ref tries);
                throw new ServiceException(status, "", "No.");
            },
            default);
        while (!request.IsCompleted)
        {
            await Task.Run(() => time.Advance(TimeSpan.FromMinutes(1)));
        }

        await Assert.ThrowsAsync<ServiceException>(() => request);
        Assert.Equal((waits, waits), (tries > 1, time.GetUtcNow() - time.Start >= TimeSpan.FromMinutes(5)));
    }
}
