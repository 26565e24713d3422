using Catalog.Domain.Fields;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Tests.Fields;

public class ProcessingTests
{
    private const string Old = "S2A_MSIL2A_20210501T100031_N0300_R122_T33TWM_20210501T130000";
    private const string New = "S2A_MSIL2A_20210501T100031_N0500_R122_T33TWM_20230310T010000";

    private static readonly DateTimeOffset Morning = new(2021, 5, 1, 10, 0, 31, TimeSpan.Zero);

    [Theory]
    [InlineData(Old, New)]
    [InlineData(Old, "S2A_MSIL2A_20210501T100031_N0300_R122_T33TWM_20210502T090000")]
    [InlineData("S2A_MSIL2A_20210501T100031_R122_T33TWM_20210501T130000", New)]
    [InlineData("S2A_33TWM_20210501_0_L2A", "S2A_33TWM_20210501_1_L2A")]
    [InlineData("S2A_33TWM_20210501_1_L2A s2:processing_baseline=03.00", "S2A_33TWM_20210501_0_L2A s2:processing_baseline=05.00")]
    [InlineData("S2A_33TWM_20210501_0_L2A s2:product_uri=" + Old, "S2A_T33TWM_20210501T100600_L2A s2:processing_baseline=05.00")]
    [InlineData("a s2:product_uri=" + Old, "S2A_33TWM_20210501_0_L2A s2:generation_time=2023-03-10T01:00:00.5Z")]
    [InlineData(
        "a platform=x processing:level=L2 grid:code=G processing:version=1.9",
        "b platform=x processing:level=L2 grid:code=G processing:version=1.10")]
    [InlineData("LC08_L1TP_190027_20210501_20210901_01_T1", "LC08_L1TP_190027_20210501_20210508_02_T1")]
    [InlineData("LC08_L1GT_190027_20210501_20210501_02_RT", "LC08_L1TP_190027_20210501_20210501_02_T1")]
    [InlineData("LC09_L2SP_190027_20210501_20210503_02_T1", "LC09_L2SP_190027_20210501_20230401_02_T1_SR")]
    [InlineData("LC81900272021121LGN00", "LC08_L1TP_190027_20210501_20210508_01_T1")]
    [InlineData("HLS.S30.T33TWM.2021121.v1.4", "HLS.S30.T33TWM.2021121T100031.v2.0")]
    [InlineData("SENTINEL2B_20210501-100031-924_L2A_T31TGM_D_V2-2", "SENTINEL2B_20210501-100031-001_L2A_T31TGM_C_V4-0")]
    public void A_later_processing_supersedes_an_earlier_one(string earlier, string later) =>
        Assert.Equal((true, false),
            (Scene(2, later).Supersedes(Scene(1, earlier)), Scene(1, earlier).Supersedes(Scene(2, later))));

    [Theory]
    [InlineData(Old, "S2A_MSIL2A_20210501T100031_N0500_R122_T33TWL_20230310T010000")]
    [InlineData(Old, "S2A_MSIL1C_20210501T100031_N0500_R122_T33TWM_20230310T010000")]
    [InlineData(Old, "S2C_MSIL2A_20210501T100031_N0500_R122_T33TWM_20230310T010000")]
    [InlineData(Old + "_north", Old + "_south")]
    [InlineData(Old, "S2A_33TWM_20210501_0_L2A s2:processing_baseline=03.00 s2:generation_time=2021-05-01T13:00:00.4Z")]
    [InlineData("LC08_L1TP_190027_20210501_20210508_02_T1", "LC08_L2SP_190027_20210501_20210509_02_T1")]
    [InlineData("LC08_L2SP_190027_20210501_20210508_02_T1", "LC08_L2SP_190028_20210501_20210509_02_T1")]
    [InlineData("HLS.L30.T33TWM.2021121.v1.4", "HLS.S30.T33TWM.2021121T100031.v2.0")]
    [InlineData("a processing:version=1.0", "b processing:version=2.0")]
    public void Other_tiles_levels_clips_and_copies_supersede_nothing(string one, string other) =>
        Assert.False(Scene(1, one).Supersedes(Scene(2, other)) || Scene(2, other).Supersedes(Scene(1, one)));

    [Theory]
    [InlineData(20, 1)]
    [InlineData(-600.516666667, 1)]
    [InlineData(100, 2)]
    public void Processings_are_one_pass_though_their_times_differ_but_the_next_orbit_is_another(double minutes, int passes)
    {
        var earlier = Scene(1, Old) with { Time = Morning.AddSeconds(Math.Round(60 * minutes)) };

        Assert.Equal(passes, Look.Passes([earlier, Scene(2, New)]).Count);
    }

    [Theory]
    [InlineData(20, 0, "2", "1")]
    [InlineData(5, 75, "21", "")]
    [InlineData(0, 100, "1", "")]
    public void An_earlier_processing_counts_only_where_the_later_has_no_data(
        int imaged, double clear, string used, string passed)
    {
        var field = Plane.Field("POLYGON((0 0,20 0,20 4,0 4,0 0))");
        var masks = new Dictionary<long, SceneMask>
        {
            [1] = Plane.Stored(RunMask.Create(20, 4, (_, _) => PixelClass.Clear), field),
            [2] = Plane.Stored(RunMask.Create(20, 4, (x, _) => x < imaged ? PixelClass.Cloud : PixelClass.Fill), field),
        };

        var look = Look.Of(field, [Scene(1, Old), Scene(2, New)], masks)!;

        Assert.Equal((clear, used, passed), (look.Shares.Clear, KeysOf(look.Scenes), KeysOf(look.Superseded)));
        Assert.Equal(imaged == 0, SceneCover.Find([[look]], shares => shares.Clear >= 90).Unseen.Count == 0);
    }

    private static string KeysOf(IEnumerable<SceneRef> scenes) => string.Concat(scenes.Select(scene => scene.Key));

    /// <param name="text">An id, and then any properties as name=value.</param>
    private static SceneRef Scene(int key, string text)
    {
        var words = text.Split(' ');
        var properties = words.Skip(1).Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        return new(key, "c", words[0], Morning, null) { Processing = Processing.Of(words[0], properties.GetValueOrDefault) };
    }
}
