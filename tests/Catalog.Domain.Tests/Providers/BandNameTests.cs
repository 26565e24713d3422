using Catalog.Domain.Providers;

namespace Catalog.Domain.Tests.Providers;

public class BandNameTests
{
    [Theory]
    [InlineData("LC08_L1TP_190027_20180501_01_T1_", "B1 B2 B5 B6 B7 B8 B9 B10 B11", "- blue nir swir16 swir22 - cirrus - -")]
    [InlineData("LE07_L2SP_190027_20100501_20200515_02_T1_", "SR_B1 SR_B4 SR_B5 ST_B6 SR_B7", "blue nir swir16 - swir22")]
    [InlineData("LT50410271997153PAC02_", "B3 B4 B6", "red nir -")]
    [InlineData("T33TWM_20230818T100031_", "B04_10m B05 B08 B8A_20m B09 B10 B11 B12", "red - nir nir - cirrus swir16 swir22")]
    [InlineData("HLS.L30.T06WVS.2024120T211159.v2.0.", "B05 B06 B09 B11", "nir swir16 cirrus -")]
    [InlineData("HLS.S30.T06WVS.2024120T211159.v2.0.", "B05 B8A B11", "- nir swir16")]
    [InlineData("CBERS_4_MUX_20171121_057_094_L4_", "BAND5 BAND7 BAND8", "blue red nir")]
    [InlineData("CBERS_4A_WFI_20200801_221_156_L4_", "BAND13 BAND14 BAND16", "blue green nir")]
    [InlineData("CBERS_4A_WPM_20200730_209_139_L4_", "BAND0 BAND1 BAND3 BAND4", "- blue red nir")]
    [InlineData("SPOT4_HRVIR1_20090614_", "B1 B2 B3 MIR XS1 XS3 SWIR", "green red nir swir16 green nir swir16")]
    [InlineData("a_", "B4 B5 nir08 nir09 SWIR1 swir_2 swir22 near-infrared", "red - nir - swir16 swir22 swir22 nir")]
    [InlineData("a_", "coastal_blue green_i rededge red-edge swir_cirrus", "- - - - cirrus")]
    public void A_file_name_tells_the_band_by_its_sensor(string product, string endings, string bands) => Assert.Equal(
        bands,
        string.Join(' ', endings.Split(' ').Select(ending => BandNames.OfFile($"{product}{ending}.tif")?.CommonName() ?? "-")));

    [Theory]
    [InlineData("", "B2,B3,B4,B8,B11,B12", "blue green red nir swir16 swir22")]
    [InlineData("", "SR_B1,SR_B2,SR_B5,SR_B6", "- blue nir swir16")]
    [InlineData("", "B2,B3,B4,B8", "blue green red nir")]
    [InlineData("", "B2,B3,B4,B5,B6,B7,B9", "blue green red nir swir16 swir22 cirrus")]
    [InlineData("", "B1,B2,B3,B4,B5,B7", "blue green red nir swir16 swir22")]
    [InlineData("", "BAND13,BAND14,BAND15,BAND16", "blue green red nir")]
    [InlineData("", "Near-Infrared (NIR),Shortwave Infrared 1,Short-wave infrared 2", "nir swir16 swir22")]
    [InlineData("", "B1,B2,B3,B4", "- - - -")]
    [InlineData("", "B1,B2,B3,B4,B5,B6,B7", "- - - - - - -")]
    [InlineData("landsat-8", "Band 1,Band 2,Band 3,Band 4", "- - - -")]
    [InlineData("landsat-7", "band 3 reflectance,band 7 reflectance,band 6 temperature", "red swir22 -")]
    [InlineData("spot-4", "B3,B2,B1,MIR", "nir red green swir16")]
    public void Descriptions_tell_a_stacks_bands_unless_they_could_mean_others(string platform, string labels, string bands) =>
        Assert.Equal(
            bands,
            string.Join(' ', BandNames.OfStack(labels.Split(','), Sensor.Of(platform)).Select(b => b?.CommonName() ?? "-")));

    [Theory]
    [InlineData(
        "TCI_10m B02_10m B02_20m B03_10m B04_10m B05_20m B08_10m B8A_20m B11_60m B11_20m B12_20m MSK_DETFOO_B10",
        "TCI_10m B04_10m B03_10m B02_10m B08_10m B11_20m B12_20m")]
    [InlineData("LC08_B1 LC08_B2 LC08_B3 LC08_B4 LC08_B5 LC08_B8 LC08_B10 LC08_B9", "LC08_B4 LC08_B3 LC08_B2 LC08_B5 LC08_B9")]
    [InlineData("x_XS1 x_XS2 x_XS3 x_SWIR x_preview", "x_XS2 x_XS1 x_XS3 x_SWIR")]
    [InlineData("p_3B_Visual p_3B_AnalyticMS", "p_3B_Visual p_3B_AnalyticMS")]
    [InlineData("TCI B04 B8A", "TCI")]
    public void A_scene_with_no_mask_is_sent_with_one_file_of_each_band(string files, string sent)
    {
        var picked = ProductImages.WithBandsToEstimate([.. files.Split(' ').Select(name => $"{name}.tif")], product: null);

        Assert.Equal(sent.Split(' '), picked.Select(Path.GetFileNameWithoutExtension));
    }
}
