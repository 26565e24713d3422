using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Domain.Tests.Masks;

public sealed class FormatTests
{
    private static readonly ushort[] QaPixel = [1, 21824, 22280, 23888, 30048, 54724, 21762];
    private static readonly ushort[] PixelQa = [1, 322, 480, 328, 336, 324, 0];
    private static readonly ushort[] OlderPixelQa = [1, 66, 224, 72, 96, 130, 0];
    private static readonly ushort[] Bqa = [1, 2720, 2800, 2976, 3744, 6816, 0];
    private static readonly ushort[] PreCollectionBqa = [1, 20480, 53248, 36864, 23552, 28672, 0];

    public static TheoryData<string, ushort[], string, string> Providers => new()
    {
        { "LC08_L2SP_140041_20130503_20200912_02_T1_QA_PIXEL.TIF", QaPixel, "landsat-qa-pixel", " .#s*.." },
        { "le07_qa_pixel (1).tif", [1, 5440, 5896, 7440], "landsat-qa-pixel", " .#s" },
        { "LC08_L1TP_190027_20180501_20180515_01_T1_pixel_qa.tif", PixelQa, "landsat-pixel-qa", " .#s*. " },
        { "LE07_pixel_qa.tif", OlderPixelQa, "landsat-pixel-qa", " .#s#. " },
        { "LC08.QA_PIXEL.tif", [0, 21824, 22280], "landsat-qa-pixel", " .#" },
        { "CBERS-4_AWFI_CMASK_2017-11-17.tif", [0, 4, 255], "cbers-cmask", ".# " },
        { "CB4-16D_V2_007004_20200101_CMASK.tif", [0, 127, 255], "cbers-cmask", " .#" },
        { "HLSS30.020_Fmask_doy2023121.tif", [0, 64, 66], "hls-fmask", " .#" },
        { "SCL.tif", [4, 9, 255], "sentinel2-scl", ".# " },
        { "LT05_040028BQA.TIF", Bqa, "landsat-bqa", " .#s*. " },
        { "LC81070352015282LGN00_BQA.TIF", Bqa, "landsat-bqa", " .#s*. " },
        { "l8_bqa.tif", PreCollectionBqa, "landsat-bqa-pre", " .#.*. " },
        { @"C:\data\T29UNU_20221005T115411_scl_20m.jp2", [0, 1, 2, 3, 4, 7, 8, 9, 10, 11], "sentinel2-scl", " ..s..###*" },
        { "MSK_CLDPRB_60m.jp2", [0, 49, 50, 100], "probability", "..##" },
        { "20200101.QA60.tif", [0, 1024, 2048], "sentinel2-qa60", ".##" },
        { "SENTINEL2A_L2A_T31TCJ_C_V2-2_CLM_R1.tif", [0, 3, 11, 16, 33, 65, 35], "maja-clm", ".##.ss#" },
        { "LC80890802016062LGN01.fmask.img", [0, 1, 2, 3, 4, 5], "fmask", " .#s*." },
        { "x.mask.s2cloudless.tif", [0, 1, 2], "fmask", " .#" },
        { "LC8_cfmask.tif", [0, 1, 2, 3, 4], "cfmask", "..s*#" },
        { "scene_Fmask.tif", [0, 1, 2, 3, 4, 255], "cfmask", "..s*# " },
        { "Fmask.tif", [255, 64, 66, 68, 72, 80, 74], "hls-fmask", " .#.s*#" },
        { "HLS.L30.T06WVS.2024120T211159.v2.0.Fmask.tif", [0, 2, 4], "hls-fmask", ".#." },
        { "101c_3B_AnalyticMS_DN_udm.tif", [1, 0, 2, 28, 30], "planet-udm", " .#.#" },
        { "scene_OCM_v1_2_0.tif", [0, 1, 2, 3], "omnicloudmask", ".##s" },
        { "gt_patch_192.jpg", [0, 1, 6, 249, 255], "binary", "...##" },
        { "cloud-binary.png", [0, 1], "binary", ".#" },
    };

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_providers_name_and_values_settle_the_format(string name, ushort[] values, string format, string classes) =>
        Assert.Equal((format, classes), Decode(values, name));

    [Fact]
    public void The_scene_id_decides_between_formats_that_share_a_file_name() =>
        Assert.Equal("hls-fmask", Decode([0, 2, 4], "Fmask.tif", hint: "HLS.S30.T33TWM.2024120T101159.v2.0").Format);

    [Fact]
    public void No_Landsat_layout_passes_for_another()
    {
        (string Format, ushort[] Values)[] layouts =
        [
            ("landsat-qa-pixel", QaPixel), ("landsat-qa-pixel", [1, 5440, 5896, 7440, 5504]),
            ("landsat-pixel-qa", PixelQa), ("landsat-pixel-qa", OlderPixelQa),
            ("landsat-bqa", Bqa), ("landsat-bqa", [1, 672, 752, 928]), ("landsat-bqa-pre", PreCollectionBqa),
        ];
        foreach (var (stated, _) in layouts)
        {
            foreach (var (_, values) in layouts.Where(actual => actual.Format != stated))
            {
                Assert.Contains($"was sent as {stated}, but", Refusal(() => Decode(values, stated: stated)));
            }
        }
    }

    [Theory]
    [InlineData("mask.tif", null, new ushort[] { 0, 1 }, "does not tell")]
    [InlineData("LC8_cfmask_conf.tif", null, new ushort[] { 1, 3 }, "does not tell")]
    [InlineData("x_s2cloudless.tif", null, new ushort[] { 0, 1 }, "only 0 and 1")]
    [InlineData("SCL.tif", null, new ushort[] { 64, 66 }, "such as 64")]
    [InlineData("x", "fmask", new ushort[] { 4, 5, 9 }, "such as 9")]
    [InlineData("x", "hls-fmask", new ushort[] { 1, 2 }, "such as 1")]
    [InlineData("x", "binary", new ushort[] { 0, 1, 2, 3 }, "such as 2")]
    [InlineData("x", "binary", new ushort[] { 0, 1, 255 }, "such as 255")]
    [InlineData("x", "binary", new ushort[] { 90, 140, 220 }, "such as 90")]
    [InlineData("x", "probability", new ushort[] { 0, 200 }, "such as 200")]
    [InlineData("x", "planet-udm2", new ushort[] { 0 }, "it has 1 band and planet-udm2 has 8")]
    [InlineData("x", "clear=0,cloud=1", new ushort[] { 0, 1, 2 }, "such as 2")]
    public void When_unsure_it_fails_and_lists_the_choices(string name, string? stated, ushort[] values, string cause)
    {
        var message = Refusal(() => Decode(values, name, stated));

        Assert.Contains(cause, message);
        Assert.All(MaskFormats.Names, choice => Assert.Contains(choice, message));
    }

    [Theory]
    [InlineData(new ushort[] { 21824, 22280, 32767 }, "signed 16 bits")]
    [InlineData(new ushort[] { 21824, 21824, 21824, 21824, 21824, 21824, 22272 }, "such as 22272")]
    public void A_cast_that_cut_off_or_rounded_the_bits_is_refused(ushort[] values, string cause) =>
        Assert.Contains(cause, Refusal(() => Decode(values, "QA_PIXEL.tif")));

    [Fact]
    public void A_CMASK_whose_numbering_cannot_be_told_is_refused_unless_its_nodata_tag_tells()
    {
        Assert.Contains("all cloud or all clear", Refusal(() => Decode([0, 255], "CMASK.tif")));
        Assert.Equal(" #", Decode([0, 255], "CMASK.tif", noData: 0).Classes);
        Assert.Equal(". ", Decode([0, 255], "CMASK.tif", noData: 255).Classes);
    }

    [Fact]
    public void Eight_bits_cannot_be_a_sixteen_bit_format() => Assert.Contains(
        "8-bit", Refusal(() => new FormatChoice(null, "QA_PIXEL.TIF", null, new MaskLayout(1, SampleType.Byte, null, false))));

    [Theory]
    [InlineData("binary", new ushort[] { 0, 1, 255 }, 255, ".# ")]
    [InlineData("binary", new ushort[] { 0, 255 }, 0, ".#")]
    [InlineData("probability", new ushort[] { 0, 80, 255 }, 255, ".# ")]
    [InlineData("omnicloudmask", new ushort[] { 0, 1 }, 0, ".#")]
    [InlineData("landsat-qa-pixel", new ushort[] { 0, 21824, 22280 }, 0, " .#")]
    [InlineData("landsat-qa-pixel", new ushort[] { 1, 21824, 22280 }, 21824, " .#")]
    [InlineData("cloud=1", new ushort[] { 0, 1, 7, 255 }, 255, ".#. ")]
    [InlineData("cloud=1", new ushort[] { 0, 1 }, 0, ".#")]
    public void A_nodata_tag_counts_only_when_the_format_has_no_use_for_its_value(
        string format, ushort[] values, int noData, string classes) =>
        Assert.Equal(classes, Decode(values, stated: format, noData: noData).Classes);

    [Fact]
    public void White_that_is_tagged_as_nodata_could_be_cloud_or_fill() =>
        Assert.Contains("cloud=1,fill=255", Refusal(() => Decode([0, 255], stated: "binary", noData: 255)));

    [Theory]
    [InlineData("cloud=8-10,shadow=3,fill=0,-1")]
    [InlineData(" Cloud = 8-10; SHADOW=+3;\tfill=0, -1 ;")]
    public void Value_lists_have_one_meaning_and_one_name_however_they_are_typed(string text) =>
        Assert.Equal(("cloud=8-10,shadow=3,fill=0,-1", " s.## "), Decode([0, 3, 7, 8, 10, ushort.MaxValue], stated: text));

    [Theory]
    [InlineData("shadow=3", "no cloud value")]
    [InlineData("cloud=", "no cloud value")]
    [InlineData("cloud=1,fill=0-2", "1 is in two classes")]
    [InlineData("cloud=9-2", "backwards")]
    [InlineData("cloud=70000", "70000")]
    [InlineData("haze=4", "haze")]
    [InlineData("4,cloud=1", "before any class")]
    [InlineData("landsat", "not a mask format")]
    public void A_bad_format_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => MaskFormats.Parse(text)));

    [Fact]
    public void Any_text_is_refused_or_gives_a_name_that_reads_back_as_itself()
    {
        var random = new Random(2);
        string[] words = ["cloud=", "cloud=", "fill=", "clear", "=", "-", ",", ",", " ", "1", "20", "7", "é"];
        var accepted = 0;
        for (var i = 0; i < 1500; i++)
        {
            var text = string.Concat(random.GetItems(words, random.Next(1, 7)));
            if (Record.Exception(() => MaskFormats.Parse(text)) is not InputException)
            {
                var name = MaskFormats.Parse(text).Name;
                Assert.Equal(name, MaskFormats.Parse(name).Name);
                accepted++;
            }
        }

        Assert.InRange(accepted, 20, 1400);
    }

    private static string Refusal(Func<object> act)
    {
        var error = Assert.Throws<InputException>(act);
        Assert.Equal("mask_format", error.Field);
        return error.Message;
    }

    private static (string Format, string Classes) Decode(
        ushort[] values, string name = "x", string? stated = null, string? hint = null, int? noData = null)
    {
        var layout = new MaskLayout(1, SampleType.UInt16, noData, IsPicture: false);
        var choice = new FormatChoice(stated is null ? null : MaskFormats.Parse(stated), name, hint, layout);
        var scanner = new RunScanner(choice.FirstGuess, 1 << 16);
        scanner.Scan<ushort>(values, values.Length, 1, 1, new RunMaskBuilder(values.Length));
        var table = choice.Confirm(new ValueCounts([scanner]));
        return (table.Format.Name, RunMask.Create(values.Length, 1, (x, _) => table[values[x]]).ToText()[0]);
    }
}
