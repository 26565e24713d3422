using System.Text;
using Catalog.Api.Fields;
using Catalog.Domain;
using Catalog.Infrastructure.Boundaries;
using Catalog.Testing;
using Catalog.Tests.Support;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Time.Testing;

namespace Catalog.Tests.Boundaries;

public class BoundaryParserTests
{
    private static readonly byte[] Hectare = SampleFiles.Shapefile("Поле \"1\""u8.ToArray());

    private readonly BoundaryParser _parser = new(TimeProvider.System);

    [Fact]
    public async Task The_process_gives_exactly_what_the_reader_does()
    {
        var direct = BoundaryFile.Read(Hectare, new()).Fields[0];

        var set = await _parser.ReadAsync(Hectare, new() { WantsArea = true }, default);

        Assert.Equal(direct, Assert.Single(set.Fields));
        Assert.Equal((direct.Geometry, 4326), (set.Area, set.Fields[0].Geometry.SRID));
    }

    [Fact]
    public async Task A_file_past_the_end_of_the_queue_is_told_to_come_back()
    {
        using var uploads = new BoundaryUploads(
            new BoundaryParser(TimeProvider.System) { Command = ["sh", "-c", "exec sleep 600"] });
        using var leave = new CancellationTokenSource();
        DefaultHttpContext Call()
        {
            var call = new DefaultHttpContext { RequestAborted = leave.Token, Request = { Body = new MemoryStream(Hectare) } };
            call.Features.Set<IHttpMaxRequestBodySizeFeature>(new BodyLimit());
            return call;
        }

        var queued = Enumerable.Range(0, 1 + BoundaryUploads.MaxLargeWaiting)
            .Select(_ => uploads.ReadLargeAsync(Call().Request)).ToList();

        var last = Call();
        var answer = await BoundaryUploads.ExplainFullQueueAsync(
            EndpointFilterInvocationContext.Create(last), async _ => await uploads.ReadLargeAsync(last.Request));

        Assert.Equal((503, "5"), (((IStatusCodeHttpResult)answer!).StatusCode, last.Response.Headers.RetryAfter.ToString()));
        await leave.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(queued));
    }

    [Fact]
    public async Task A_refusal_keeps_its_field()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => _parser.ReadAsync(Hectare, new(Layer: "b"), default));

        Assert.Equal(("layer", "The file has no layer 'b'. It has 'a.shp'."), (error.Field, error.Message));
    }

    [Fact]
    public async Task A_small_zip_of_a_huge_table_is_refused_at_a_stated_limit()
    {
        var client = (await TestCatalog.SharedAsync()).Anonymous;

        var cause = await client.PostAsync("boundaries", new ByteArrayContent(SampleFiles.WideShapefile(2000, 2000)))
            .ProblemAsync();

        Assert.Contains("limit of 500,000 attribute values", cause);
    }

    [Fact]
    public async Task A_file_that_fills_the_heap_is_refused_at_the_memory_limit()
    {
        var xml = $"<kml>{string.Concat(Enumerable.Repeat("<a/>", 4_000_000))}</kml>";
        var file = SampleFiles.Zip(("a.kml", Encoding.ASCII.GetBytes(xml)));

        var error = await Assert.ThrowsAsync<TooLargeException>(
            () => _parser.ReadAsync(file, new() { MaxMegabytesOfMemory = 128 }, default));

        Assert.Contains("128 MB of memory", error.Message);
    }

    [Fact]
    public async Task Memory_outside_the_heap_counts_too()
    {
        var hungry = Script(
            "exec 2>&-; printf 1; held=$(head -c 50000000 /dev/zero | tr '\\0' x); read -r line", TimeProvider.System);

        var error = await Assert.ThrowsAsync<TooLargeException>(
            () => hungry.ReadAsync([], new() { MaxMegabytesOfMemory = 20 }, default));

        Assert.Contains("20 MB of memory", error.Message);
    }

    [Fact]
    public async Task A_process_that_is_stuck_is_ended_at_the_time_limit()
    {
        using var folder = new TempFolder();
        var time = new FakeTimeProvider();
        var reading = Script($"printf 1; echo $$ > {folder.File("pid")}; exec sleep 600", time).ReadAsync([], new(), default);
        var id = await Eventually.Async(
            async () => File.Exists(folder.File("pid")) ? await File.ReadAllTextAsync(folder.File("pid")) : "",
            text => text != "");

        time.Advance(TimeSpan.FromSeconds(301));

        Assert.Contains("300 seconds", (await Assert.ThrowsAsync<TooLargeException>(() => reading)).Message);
        await Eventually.Async(() => Programs.RunAsync("sh", "-c", $"kill -0 {id}"), result => result.ExitCode != 0);
    }

    [Theory]
    [InlineData("printf 1; kill -KILL $$")]
    [InlineData("printf '1{\"Set\":'; exit 134")]
    public async Task A_crash_is_a_refusal_of_the_file(string script)
    {
        var parser = Script(script, TimeProvider.System);

        var error = await Assert.ThrowsAsync<InputException>(() => parser.ReadAsync(Hectare, new(), default));

        Assert.Contains("crashed", error.Message);
    }

    [Fact]
    public async Task A_process_that_cannot_start_is_not_blamed_on_the_file() =>
        await Assert.ThrowsAsync<InvalidOperationException>(
            () => Script("exit 150", TimeProvider.System).ReadAsync(Hectare, new(), default));

    private static BoundaryParser Script(string script, TimeProvider time) => new(time) { Command = ["sh", "-c", script] };

    private sealed class BodyLimit : IHttpMaxRequestBodySizeFeature
    {
        public bool IsReadOnly => false;

        public long? MaxRequestBodySize { get; set; }
    }
}
