using System.Text.Json.Nodes;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Testing;

namespace Catalog.Domain.Tests.Providers;

public class ProductNameTests
{
    [Theory]
    [InlineData("LC08_L2SP_008059_20191201_20200825_02_T1", "_QA_PIXEL.TIF", "2019-12-01T00:00:00Z", "landsat-8")]
    [InlineData("LT05_L1TP_090085_19970406_20161231_01_RT", "_BQA.TIF", "1997-04-06T00:00:00Z", "landsat-5")]
    [InlineData("LE07_CU_002012_20150101_20210502_02", "_QA_PIXEL.TIF", "2015-01-01T00:00:00Z", "landsat-7")]
    [InlineData("LC80890802016062LGN01", ".fmask.img", "2016-03-02T00:00:00Z", "landsat-8")]
    [InlineData("S2C_MSIL2A_20260527T014651_N0512_R017_T55WFR_20260527T042005", ".SAFE", "2026-05-27T01:46:51Z", "sentinel-2c")]
    [InlineData("S2A_33TWM_20230818_0_L2A", "_SCL.tif", "2023-08-18T00:00:00Z", "sentinel-2a")]
    [InlineData("T29UNU_20221005T115411", "_SCL_20m.jp2", "2022-10-05T11:54:11Z", null)]
    [InlineData("HLS.L30.T06WVS.2024120T211159.v2.0", ".Fmask.tif", "2024-04-29T21:11:59Z", null)]
    [InlineData("20170831_172754_101c", "_3B_udm2.tif", "2017-08-31T17:27:54Z", "101c")]
    [InlineData("20230614_080102_11_24a1", "_3B_udm2.tif", "2023-06-14T08:01:02Z", "24a1")]
    public void A_name_gives_the_same_scene_in_any_letter_case(string id, string suffix, string time, string? platform)
    {
        var name = id + suffix;
        foreach (var spelling in new[] { name, name.ToLowerInvariant(), name.ToUpperInvariant(), $@"C:\scenes\{name}" })
        {
            Assert.Equal(new ProductName(id, Instants.Parse(time, "time"), platform), ProductName.Parse(spelling));
        }
    }

    [Theory]
    [InlineData("SCL.tif")]
    [InlineData("LC08_L2SP_008059_20191341_20200825_02_T1_QA_PIXEL.TIF")]
    [InlineData("")]
    public void Other_names_and_impossible_dates_tell_nothing(string name) => Assert.Null(ProductName.Parse(name));

    [Fact]
    public void Patches_cut_from_one_product_keep_ids_of_their_own() =>
        Assert.Equal(
            $"patch_7_{ProviderSamples.LandsatId}", ProductName.Parse($"patch_7_{ProviderSamples.LandsatId}_mask.tif")?.Id);

    [Fact]
    public void A_granule_reprocessed_months_later_is_dated_by_its_orbit()
    {
        var time = ProductName.Parse("S2B_OPER_MSI_L2A_TL_2BPS_20230503T100334_A030615_T60VXH")!.Time!.Value;

        Assert.InRange((time - Instants.Parse("2023-01-15T23:30:25Z", "time")).TotalMinutes, -10, 10);
    }

    [Fact]
    public void Orbits_date_every_real_granule_to_ten_minutes()
    {
        var tiles = Directory.GetFiles(SharedData.PathOf("data"), "*MTD*_TL*.xml", SearchOption.AllDirectories);

        Assert.NotEmpty(tiles);
        Assert.All(tiles, path =>
        {
            var properties = SceneMetadata.Read([new(path, File.ReadAllBytes(path))])["properties"];
            var error = ProductName.Parse(properties.StringAt("s2:tile_id")!)!.Time - Instants.Parse(
                properties.StringAt("datetime")!, path);
            Assert.InRange(error!.Value.TotalMinutes, -10, 10);
        });
    }

    [Fact]
    public void Masks_that_mark_fill_and_are_finest_are_preferred()
    {
        string[] bestFirst =
        [
            "T29UNU_SCL_20m.jp2", "T29UNU_SCL_60m.jp2", "x.fmask.img", "MSK_CLASSI_B00.jp2", "MSK_CLOUDS_B00.gml",
            "MSK_CLDPRB_20m.jp2", "MSK_CLDPRB_60m.jp2", "mask.png", "mask.jpg",
        ];

        Assert.Equal(bestFirst, bestFirst.Reverse().OrderBy(ProductMasks.Rank));
        Assert.All(
            ["MSK_DETFOO_B04.gml", "MSK_SNWPRB_20m.jp2", "x_QA_RADSAT.TIF", "SCL.tif.aux.xml", "damask.tif"], name =>
                Assert.Null(ProductMasks.Rank(name)));
    }

    [Theory]
    [InlineData("LE07_pixel_qa.tif LE07_BQA.TIF", "LE07_sr_cloud_qa.tif LE07_radsat_qa.tif LE07_bt_band6.tif")]
    [InlineData("S_CLM_R1.tif S_CLM_R2.tif", "S_EDG_R1.tif S_MG2_R1.tif S_SAT_R2.tif S_IAB_R1.tif S_ATB_R1.tif S_SAT_B4.tif")]
    [InlineData("a_SCL.tif a_Scene_classification_map.tiff a_CMASK.tif a_OCM.tif a_cloud_probability.tif", "a_B08.tif")]
    [InlineData("a_s2cloudless.tif a_s2cloudless_prob.tif", "a_WVP.tif")]
    public void A_products_masks_have_a_rank_each_and_its_other_layers_none(string bestFirst, string others)
    {
        var masks = bestFirst.Split(' ');

        Assert.Equal(masks, masks.Reverse().OrderBy(name => ProductMasks.Rank(name)!.Value));
        Assert.All(others.Split(' '), name => Assert.True(ProductMasks.Rank(name) is null && ProductImages.IsOtherLayer(name)));
    }

    [Theory]
    [InlineData("LE07_sr_band1.tif LE07_sr_band2.tif LE07_sr_band3.tif", "LE07_sr_band3.tif LE07_sr_band2.tif LE07_sr_band1.tif")]
    [InlineData("S_SRE_B2.tif S_SRE_B4.tif S_FRE_B2.tif S_FRE_B3.tif S_FRE_B4.tif", "S_FRE_B4.tif S_FRE_B3.tif S_FRE_B2.tif")]
    [InlineData("S_FRE_B8.tif S_QKL_ALL.jpg", "S_QKL_ALL.jpg")]
    [InlineData("LC08_B2.TIF LC08_B3.TIF LC08_B4.TIF LC08_B1.TIF LC08_thumb_large.jpeg", "LC08_B4.TIF LC08_B3.TIF LC08_B2.TIF")]
    [InlineData("LT05_B2.TIF LT05_B3.TIF LT05_B4.TIF LT05_B1.TIF", "LT05_B3.TIF LT05_B2.TIF LT05_B1.TIF")]
    [InlineData("a_red-edge.tif a_red.tif a_green.tif a_blue.tif", "a_red.tif a_green.tif a_blue.tif")]
    [InlineData("a_B4_ndvi.tif a_preview.png", "a_preview.png")]
    [InlineData("T_TCI_60m.jp2 T_TCI_10m.jp2 T_B04_10m.jp2 T_PVI.jp2", "T_TCI_10m.jp2")]
    [InlineData("MSK_DETFOO_B04.jp2 T_B08.jp2 T_PVI.jp2", "T_PVI.jp2")]
    [InlineData("x_thumb_small.jpeg x_thumb_large.jpeg", "x_thumb_large.jpeg")]
    [InlineData("IMG_S_R1C1.JP2 IMG_S_R1C2.JP2 PREVIEW_S.JPG", "PREVIEW_S.JPG")]
    [InlineData("IMAGERY.TIF PREVIEW.JPG ICON.JPG", "IMAGERY.TIF")]
    public void The_fullest_true_colour_picture_is_picked(string files, string picked) =>
        Assert.Equal(picked.Split(' '), ProductImages.Pick(files.Split(' ')));

    [Theory]
    [InlineData("""{"scl_60m": {"href": "R60m/SCL.jp2"}, "z": {"href": "T_SCL_20m.jp2?sig=1"}}""", "T_SCL_20m.jp2")]
    [InlineData("""{"scl_60m": {"href": "R60m/SCL.jp2"}, "scl": {"href": "R20m/SCL.tif"}}""", "SCL.tif")]
    [InlineData("""{"qa_pixel": {"href": "https://example.com/files/17"}}""", "qa_pixel.tif")]
    [InlineData("""{"mask": {"href": "items/a/assets/mask", "title": "a_BQA.TIF"}}""", "a_BQA.TIF")]
    [InlineData("""{"x": {"href": "17.tif", "roles": ["cloud"]}}""", "17.tif")]
    [InlineData("""{"cloud_classes": {"href": "items/a/assets/cloud_classes", "roles": ["cloud"]}}""", null)]
    [InlineData("""{"red": {"href": "B04.tif"}, "mask": 5}""", null)]
    public void An_items_mask_is_found_by_file_name_key_or_role(string assets, string? fileName) =>
        Assert.Equal(fileName, MaskAssets.Best(new JsonObject { ["assets"] = JsonNode.Parse(assets) })?.FileName);
}
