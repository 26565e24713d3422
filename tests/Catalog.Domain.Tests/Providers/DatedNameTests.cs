using System.Globalization;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using CsCheck;

namespace Catalog.Domain.Tests.Providers;

public class DatedNameTests
{
    [Theory]
    [InlineData("2023-05-01-00_00_2023-05-01-23_59_Sentinel-2_L2A_SCL_(Raw)", "")]
    [InlineData("2023-05-01-00:00_2023-05-01-23:59_Sentinel-2_L2A_SCL", "")]
    [InlineData("20230501T100031_20230503T100601_T33TWM.SCL", "10:00:31")]
    [InlineData("LC08_190027_20230501.QA_PIXEL", "")]
    [InlineData("LC08_20230501_190027_qa_pixel", "")]
    [InlineData("LC08_L2SP_190027_20230501_20230509_QA_PIXEL", "")]
    [InlineData("HLSS30.020_Fmask_doy2023121_aid0001_33N", "")]
    [InlineData("HLSS30.020_Fmask_doy2023121100031_aid0001_33N", "10:00:31")]
    [InlineData("MOD09GA.A2023121.h19v04.061.2023123034512_mask", "")]
    [InlineData("HLS_T33TWM_2023121T100031_Fmask", "10:00:31")]
    [InlineData("openEO_2023-05-01Z", "")]
    [InlineData("openEO_2023-05-01T10:00:31.024Z", "10:00:31")]
    [InlineData("scl_2023-05-01T120031+0200", "10:00:31")]
    [InlineData("CBERS_4_AWFI_20230501_157_123_L4_CMASK_GRID_SURFACE", "")]
    [InlineData("S2-16D_V2_021019_20230501_SCL", "")]
    [InlineData("6480123_3363308_2023-05-01_2416_udm2", "")]
    [InlineData("20230501_100031_ssc12_u0001_udm2", "10:00:31")]
    [InlineData("SENTINEL2B_20230501-100031-924_L2A_T31TGM_C_V4-0_CLM_R2", "10:00:31")]
    [InlineData("farm_2023_05_01_10_00_31_mask", "10:00:31")]
    [InlineData("farm_2023_05_01_12_34_mask", "")]
    [InlineData("scl20230501-0000000000-0000023296", "")]
    [InlineData("order 84213377 01.05.2023 mask", "")]
    [InlineData("north_1May2023_scl", "")]
    [InlineData("north_2023-May-01_scl", "")]
    [InlineData("north_May_1_2023_scl", "")]
    [InlineData("scl May 01, 2023", "")]
    [InlineData("scl 1.5.2023", "")]
    [InlineData("order_10102015_20230501", "")]
    [InlineData("north_10102015_2023-05-01", "")]
    [InlineData("tile_3-4-2023-05-01", "")]
    [InlineData("field-1-1-2023-05-01", "")]
    [InlineData("tile_3-4-2023-05-01-10-00-31", "10:00:31")]
    [InlineData("scl_01.05.2023-10-00-31", "10:00:31")]
    public void A_name_that_plainly_holds_a_date_tells_it(string name, string time) =>
        Assert.Equal(Instants.Parse($"2023-05-01 {time}", "time"), DatedName.Parse(name, "")?.Time);

    [Theory]
    [InlineData("SCL_20m")]
    [InlineData("tile_2023121_mask")]
    [InlineData("1202305011_mask")]
    [InlineData("20230231_mask")]
    [InlineData("SCL_20122013")]
    [InlineData("order_15032011")]
    [InlineData("SCL_parcelID-15032011")]
    [InlineData("may_2023_mask")]
    [InlineData("field7_may_2023_mask")]
    [InlineData("plot_2_marsh_2023_mask")]
    [InlineData("2023_decid_12_mask")]
    [InlineData("LC08_L2SP_008059_20191341_20200825_02_T1_QA_PIXEL")]
    public void Other_numbers_are_no_dates(string name) => Assert.Null(DatedName.Parse(name, ""));

    [Theory]
    [InlineData("CB4_64_16D_STK_v001_022024_2020-01-01_2020-01-16_CMASK", "2020-01-01 or 2020-01-16")]
    [InlineData("2023-05-01-00_00_2023-05-31-23_59_Sentinel-2_L2A_SCL", "2023-05-01 or 2023-05-31")]
    [InlineData("north_01-05-2023_scl", "2023-05-01 or 2023-01-05")]
    [InlineData("north_01052023_scl", "2023-05-01 or 2023-01-05")]
    [InlineData("north_31-05-2023-10-15-31", "2023-10-15 or 2023-05-31")]
    [InlineData("north_31.05.2023_10_15", "2023-10-15 or 2023-05-31")]
    [InlineData("north_31May2023-10-15", "2023-10-15 or 2023-05-31")]
    public void Two_possible_days_are_refused_by_name(string name, string days) =>
        Assert.Contains(days, Assert.Throws<InputException>(() => DatedName.Parse(name, "")).Message);

    [Fact]
    public void The_order_of_day_and_month_is_proved_by_the_numbers_or_stated()
    {
        Assert.Equal(5, DatedName.Parse("scl_05-31-2023", "")?.Time?.Month);
        Assert.Equal(5, DatedName.Parse("scl_31_05_2023", "")?.Time?.Month);
        Assert.Equal(5, DatedName.Parse("scl_31052023", "")?.Time?.Month);
        Assert.Equal(5, DatedName.Parse("border_grid_31052023", "")?.Time?.Month);
        Assert.Equal(9, DatedName.Parse("scl_3_September_2023", "")?.Time?.Month);
        Assert.Equal(5, DatedName.Parse("scl_01-05-2023", "", DateOrder.DayFirst)?.Time?.Month);
        Assert.Equal(1, DatedName.Parse("scl_01-05-2023", "", DateOrder.MonthFirst)?.Time?.Month);
    }

    [Fact]
    public void Any_day_is_read_back_in_every_spelling()
    {
        static Gen<string> OneOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(index => texts[index]);
        var words = OneOf("", "north_", "T33TWM_", "S2 L2A ", "field7-");
        var formats = OneOf("yyyyMMdd", "yyyy-MM-dd", "yyyy_MM_dd", "yyyy.MM.dd", "dd.MM.yyyy", "dMMMyyyy");
        Gen.Select(Gen.Int[0, 25_000], words, formats, OneOf("", "_SCL_20m", ".QA60", "Z")).Sample(
            (days, before, format, after) =>
            {
                var day = new DateTimeOffset(1972, 7, 23, 0, 0, 0, TimeSpan.Zero).AddDays(days);
                var name = before + day.ToString(format, CultureInfo.InvariantCulture) + after;
                Assert.Equal(day, DatedName.Parse(name, "")?.Time);
            },
            seed: "0000000000001", iter: 500, threads: 1);
    }
}
