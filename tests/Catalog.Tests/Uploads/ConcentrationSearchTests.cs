using Catalog.Tests.Support;

namespace Catalog.Tests.Uploads;

public sealed class ConcentrationSearchTests : ServiceTest
{
    /// <summary>The point of the method: P cannot tell these two scenes apart, and K can.</summary>
    [Fact]
    public async Task Of_two_scenes_with_equal_cloud_only_the_one_with_it_in_a_corner_is_usable()
    {
        // 300 x 300 pixels with 9,900 of cloud: 900 specks of 11 pixels, or one patch of 110 x 90.
        var strewn = await MeasureAsync("strewn", (x, y) => x % 10 < 4 && y % 10 < 3 && (x % 10, y % 10) != (3, 2));
        var corner = await MeasureAsync("corner", (x, y) => x < 110 && y < 90);

        Assert.Equal((11, 11), (strewn.P, corner.P));
        Assert.True(strewn.K > 70 && corner.K < 45, $"K is {strewn.K} strewn and {corner.K} in a corner.");
        Assert.Equal(
            ["corner", "strewn"], (await Client.GetJsonAsync($"search?collections={Collection}&p_max=15")).Ids().Order());
        Assert.Equal(["corner"], (await Client.GetJsonAsync($"search?collections={Collection}&p_max=15&k_max=45")).Ids());
        Assert.Equal(["corner"], (await Client.GetJsonAsync($"search?collections={Collection}&usable=true")).Ids());
    }

    [Fact]
    public async Task A_scene_whose_provider_says_clear_and_whose_mask_says_cloudy_can_be_searched_for()
    {
        await Client.LoadAsync(
            Collection, TestItems.Make("wrong").With("eo:cloud_cover", 0), TestItems.Make("right").With("eo:cloud_cover", 99));
        await MeasureAsync("wrong", (x, _) => x < 297);
        await MeasureAsync("right", (x, _) => x < 297);

        var found = await Client.GetJsonAsync($"search?collections={Collection}&filter=quality:cloud_cover_difference>10");

        Assert.Equal(["wrong"], found.Ids());
        Assert.Empty((await Client.GetJsonAsync($"search?collections={Collection}&p_max=15")).Ids());
    }

    private async Task<(double P, double K)> MeasureAsync(string id, Func<int, int, bool> isCloud)
    {
        var mask = TestMasks.Write(Folder.File($"{id}.fmask.tif"), (x, y) => isCloud(x, y) ? 2 : 1, size: 300);
        var properties =
            (await Client.MeasureAsync(Collection, ("mask", mask), ("id", id), ("datetime", "2024-06-01")))["properties"]!;
        return ((double)properties["quality:cloud_percent"]!, (double)properties["quality:cloud_concentration"]!);
    }
}
