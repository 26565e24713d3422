using Catalog.Tests.Support;

namespace Catalog.Tests.Masks;

public sealed class PapersPointTests : ServiceTest
{
    [Fact]
    public async Task Of_two_scenes_with_11_percent_cloud_the_filter_returns_only_the_one_whose_cloud_is_in_a_corner()
    {
        var strewn = await MeasureAsync("strewn", (x, y) => x % 20 < 4 && y % 20 < 11);
        var corner = await MeasureAsync("corner", (x, y) => x < 200 && y < 200 && x % 5 < 4 && y % 20 < 11);

        Assert.Equal((11, 11), (strewn.P, corner.P));
        Assert.True(strewn.K > 70 && corner.K < 45, $"K is {strewn.K} and {corner.K}");
        Assert.Equal(2, (await Client.GetJsonAsync($"search?collections={Collection}&p_max=15")).Ids().Count);
        Assert.Equal(["corner"], (await Client.GetJsonAsync($"search?collections={Collection}&p_max=15&k_max=45")).Ids());
    }

    private async Task<(double P, double K)> MeasureAsync(string id, Func<int, int, bool> isCloud)
    {
        var mask = TestMasks.Write(Folder.File($"{id}.fmask.tif"), (x, y) => isCloud(x, y) ? 2 : 1, size: 400);
        var item = await Client.MeasureAsync(Collection, ("mask", mask), ("id", id), ("datetime", "2024-06-01T10:00:00Z"));
        var properties = item["properties"]!;
        return ((double)properties["quality:cloud_percent"]!, (double)properties["quality:cloud_concentration"]!);
    }
}
