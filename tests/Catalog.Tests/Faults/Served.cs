using Catalog.Tests.Operations;
using Catalog.Tests.Support;

namespace Catalog.Tests.Faults;

internal static class Served
{
    /// <summary>A client of a <c>serve</c> process, once it says where it listens.</summary>
    public static async Task<HttpClient> ClientAsync(ChildProcess serve, string key) => new()
    {
        BaseAddress = new(await serve.WaitForAsync(@"is running at (\S+)")),
        DefaultRequestHeaders = { Authorization = new("Bearer", key) },
    };

    /// <summary>A scene of collection c must end with the right P, and with each of its files once and readable.</summary>
    public static async Task AssertMeasuredAsync(this HttpClient client, string id, int percent)
    {
        var item = await client.SettledAsync($"collections/c/items/{id}");
        Assert.True(item.Result() == ("done", percent), item["properties"]!.ToJsonString());
        var assets = item["assets"]!.AsObject();
        Assert.Equal(["mask", "cloud_classes", "mask_preview", "triangulation", "zones"], assets.Select(asset => asset.Key));
        foreach (var (_, asset) in assets)
        {
            Assert.NotEmpty(await client.GetByteArrayAsync((string)asset!["href"]!));
        }
    }
}
