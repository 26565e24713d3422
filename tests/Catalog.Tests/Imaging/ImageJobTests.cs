using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Imaging.Jobs;
using Catalog.Tests.Support;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static Catalog.Testing.TestImages;

namespace Catalog.Tests.Imaging;

public class ImageJobTests : ServiceTest
{
    [Fact]
    public async Task Two_uploads_are_compared_by_a_job_which_then_lets_go_of_them()
    {
        var job = await PostAsync(
            "comparisons", ("reference", Folder.Image("a.tif", A)), ("test", Folder.Image("b.png", B)), ("order", "2"))
            .FinishedAsync(Client);

        Assert.Equal(0.8540, (double)job["result"]!["ssim"]!, 1e-4);
        Assert.Equal(4.6436, (double)job["result"]!["minkowski"]!, 1e-4);
        await using var scope = Service.Services.CreateAsyncScope();
        var id = Guid.Parse((string)job["id"]!);
        Assert.False(
            await scope.ServiceProvider.GetRequiredService<CatalogDb>().Set<ImageJobFile>().AnyAsync(file => file.JobId == id));
    }

    [Fact]
    public async Task Two_stored_scenes_are_compared_by_name()
    {
        await Client.PutAsJsonAsync($"collections/{Collection}/settings/imaging", new { metrics = Array.Empty<string>() })
            .JsonAsync();
        foreach (var (id, level) in new (string, Func<int, int, int>)[] { ("a", A), ("b", B) })
        {
            await Client.UploadAsync(
                Collection, ("id", id), ("datetime", "2024-06-01"),
                ("image", $"@{Folder.Image($"{id}.tif", level)}")).JsonAsync();
        }

        var job = await CompareAsync("b").FinishedAsync(Client);

        Assert.Equal(34.7937, (double)job["result"]!["psnr"]!, 1e-4);
        Assert.Contains("no item 'c'", await CompareAsync("c").ProblemAsync(HttpStatusCode.NotFound));

        Task<HttpResponseMessage> CompareAsync(string id) => Client.PostAsJsonAsync(
            "imaging/comparisons",
            new { reference = new { collection = Collection, id = "a" }, test = new { collection = Collection, id } });
    }

    [Fact]
    public async Task Images_of_different_sizes_fail_the_job_with_both_sizes()
    {
        var small = Folder.Image<byte>("small.tif", (30, 20), null, A);

        var job = await PostAsync("comparisons", ("reference", Folder.Image("a.tif", A)), ("test", small))
            .FinishedAsync(Client, "failed");

        Assert.Matches("256×256.*30×20", (string?)job["error"]);
    }

    [Fact]
    public async Task A_sweep_gives_figures_and_a_plot_until_it_is_deleted()
    {
        var job = await PostAsync("rotations", ("original", Folder.Image("a.tif", A)), ("angles", "36, 45"))
            .FinishedAsync(Client);

        Assert.Equal(6, job["result"]!["trials"]!.AsArray().Count);
        Assert.Equal(2.825e-4, (double)job["result"]!["trials"]![0]!["dist_abs"]!, 1e-7);
        Assert.Contains("Lanczos4", await Client.GetStringAsync(job.Link("enclosure")));
        await Client.DeleteAsync(job.Link("self")).JsonAsync(HttpStatusCode.NoContent);
        await Client.GetAsync(job.Link("enclosure")).ProblemAsync(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_pair_turned_by_a_right_angle_is_at_distance_zero()
    {
        var turned = Folder.Image("turned.tif", (x, y) => A(Side - 1 - y, x));

        var job = await PostAsync("rotations", ("original", Folder.Image("a.tif", A)), ("rotated", turned)).FinishedAsync(Client);

        Assert.Equal(0, (double)job["result"]!["dist_abs"]!, 1e-12);
        Assert.Equal(6, job["result"]!["rotated_invariants"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("comparisons", "reference", "peak", "255", "test image is missing")]
    [InlineData("comparisons", "reference", "peak", "-1", "positive")]
    [InlineData("comparisons", "reference", "test", "b.tif", "not as a file")]
    [InlineData("comparisons", "reference", "colour", "red", "colour")]
    [InlineData("rotations", "original", "angles", "10,400", "-360 to 360")]
    public async Task A_request_that_cannot_work_is_refused_at_once(
        string route, string image, string name, string value, string cause) =>
        Assert.Contains(cause, await PostAsync(route, (image, Folder.Image("a.tif", A)), (name, value)).ProblemAsync());

    private Task<HttpResponseMessage> PostAsync(string route, params (string Name, string Value)[] parts)
    {
        var form = new MultipartFormDataContent();
        foreach (var (name, value) in parts)
        {
            if (Path.IsPathRooted(value))
            {
                form.Add(new ByteArrayContent(File.ReadAllBytes(value)), name, Path.GetFileName(value));
            }
            else
            {
                form.Add(new StringContent(value), name);
            }
        }

        return Client.PostAsync($"imaging/{route}", form);
    }
}

internal static class ImageJobRequests
{
    /// <summary>Polls the job that a request started until it ends, which must be with the given status.</summary>
    public static async Task<JsonNode> FinishedAsync(
        this Task<HttpResponseMessage> request, HttpClient client, string status = "done")
    {
        await request.JsonAsync(HttpStatusCode.Accepted);
        var url = (await request).Headers.Location!.OriginalString;
        var job = await Eventually.Async(() => client.GetJsonAsync(url), job => (string?)job["status"] != "pending");
        Assert.True((string?)job["status"] == status, job.ToJsonString());
        return job;
    }
}
